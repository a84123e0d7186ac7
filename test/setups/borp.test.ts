import { join } from 'node:path';
import { installed } from '../support/installs';
import { assertOutcome, Project, WARN } from '../support/project';

describe('borp', () => {
  it('has its tests owned by the node:test adapter', async () => {
    const parent = installed('borp@0.20.2');
    const project = new Project(
      { 'a.test.js': `require('node:test')('calls the old API', () => { ${WARN} });` },
      { parent },
    );
    const env = { NODE_OPTIONS: '--require tswarn/node-test' };
    const result = await project.node([join(parent, 'node_modules/borp/borp.js'), '--no-typescript', 'a.test.js'], {
      env,
    });
    assertOutcome(result, 0, /^a\.test\.js > calls the old API\n/m);
  });
});
