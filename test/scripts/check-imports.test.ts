import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Project, REPOSITORY } from '../support/project';

describe('the check on imports', () => {
  it('fails for one that points up, and for a circle', async () => {
    const project = new Project({
      'scripts/check.mjs': readFileSync(join(REPOSITORY, 'scripts/check-imports.mjs')),
      'src/core/rules/a.ts': "import {\n  b,\n} from '../scope/b.js';",
      'src/core/scope/b.ts': "import { a } from '../rules/a.js';",
      'src/core/api/c.ts': "const late = () => require('../../run/d.js');",
      'src/entries/e.ts': "const late = () => require('./f.js');",
      'src/entries/f.ts': "import { late } from './e.js';",
    });
    const { code, stderr } = await project.node(['scripts/check.mjs']);
    assert.equal(code, 1);
    assert.match(stderr, /rules\/a\.ts imports core\/scope\/b\.ts, which is above it.*is a circle/s);
    assert.match(stderr, /api\/c\.ts imports run\/d\.ts, which is above it/);
    assert.match(stderr, /entries\/e\.ts > entries\/f\.ts > entries\/e\.ts is a circle/);
  });
});
