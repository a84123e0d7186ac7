import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Project, REPOSITORY } from '../support/project';

describe('the check on imports', () => {
  it('fails for one that points up, and for a circle', async () => {
    const project = new Project({
      'scripts/check.mjs': readFileSync(join(REPOSITORY, 'scripts/check-imports.mjs')),
      'src/rules/a.ts': "import {\n  b,\n} from '../scope/b.js';",
      'src/scope/b.ts': "import { a } from '../rules/a.js';",
    });
    const { code, stderr } = await project.node(['scripts/check.mjs']);
    assert.equal(code, 1);
    assert.match(stderr, /rules\/a\.ts imports scope\/b\.ts, which is above it.*is a circle/s);
  });
});
