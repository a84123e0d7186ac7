import assert from 'node:assert/strict';
import { join } from 'node:path';
import { installed, nodeBinary } from '../support/installs';
import { assertCode, Project, WARN } from '../support/project';

describe('Vitest 5', () => {
  for (const inline of [
    "{ extends: true, test: { name: 'a' } }",
    "{ test: { name: 'a' } }",
    "{ extends: false, test: { name: 'a' } }",
  ]) {
    it(`fails the guilty test of the inline project ${inline}`, async () => {
      const parent = installed('vitest@5.1.2', 'vite@8.4.4');
      const project = new Project(
        {
          'vitest.config.mjs': `import { tswarn } from 'tswarn/vitest'; export default { plugins: [tswarn()], test: { projects: [${inline}] } };`,
          'a.test.mjs': [
            "import { test } from 'vitest';",
            `test('guilty', () => { try { ${WARN} } catch {} });`,
            "test('innocent', () => {});",
          ],
        },
        { parent },
      );
      const env = { TSWARN_FILTERS: 'error::X1', NO_COLOR: '1' };
      const result = await project.start(
        nodeBinary('24.24.0'),
        [join(parent, 'node_modules/vitest/vitest.mjs'), 'run'],
        { env },
      ).ended;
      assertCode(result, 1);
      assert.match(result.stdout, /1 failed \| 1 passed/);
    });
  }
});
