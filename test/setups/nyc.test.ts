import assert from 'node:assert/strict';
import { join } from 'node:path';
import { installed } from '../support/installs';
import { lineOf, NODE, Project, packageFiles } from '../support/project';

describe('under nyc', () => {
  it('the true lines are blamed', async () => {
    const parent = installed('nyc@17.1.0');
    const files = {
      ...packageFiles('dependency', 'exports.old = (text) => process.emitWarning(text);'),
      'app.js': "const lib = require('./lib'); lib.plain(); lib.spread();",
    };
    const project = Project.from('warning/nyc', files, { parent });
    const entries = await project.entries([join(parent, 'node_modules/nyc/bin/nyc.js'), '--silent', NODE, 'app.js']);
    assert.deepEqual(
      entries.map(({ blame }) => lineOf(blame)),
      ['plain', 'first of two', 'after a callback'].map((text) => project.placeOf('lib.js', `'${text}'`)),
    );
  });
});
