import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { launcherOf } from '../../../src/base/packages/tool';
import { assertCode, IS_WINDOWS, NODE, Project, packageFiles } from '../../support/project';

describe('a main script', () => {
  for (const [script, launcher] of [
    ['C:\\nodejs\\node_modules\\npm\\bin\\npx-cli.js', 'npm'],
    ['/app/node_modules/.pnpm/cross-env@7.0.3/node_modules/cross-env/src/bin/cross-env.js', 'cross-env'],
    ['/app/node_modules/@moonrepo/cli/moon.js', '@moonrepo/cli'],
    ['/app/.yarn/releases/yarn-4.1.0.cjs', 'yarn'],
    ['/cache/corepack/v1/yarn/4.1.0/yarn.js', 'yarn'],
    ['/app/node_modules/nx/bin/run-executor.js'],
    ['/usr/lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js'],
    ['/app/node_modules/@acme/turbo/bin/turbo.js'],
    ['/app/bin/moon.js'],
  ]) {
    it(`${script} is ${launcher ?? 'a program that counts'}`, () => assert.equal(launcherOf(script), launcher));
  }

  it('is known by its manifest, in any folder and under any name', () => {
    const project = new Project(
      { 'v1/package.json': { name: 'pnpm' }, 'v1/bin/start.js': '' },
      { bare: true, parent: tmpdir() },
    );
    assert.equal(launcherOf(project.path('v1/bin/start.js')), 'pnpm');
  });

  (IS_WINDOWS ? it.skip : it)('is known behind a link', () => {
    const project = new Project(packageFiles('turbo', ''), { bare: true });
    mkdirSync(project.path('node_modules/.bin'));
    symlinkSync('../turbo/index.js', project.path('node_modules/.bin/tasks'));
    assert.equal(launcherOf(project.path('node_modules/.bin/tasks')), 'turbo');
  });

  it("counts when it is the project's own, whatever the project's name", async () => {
    const project = new Project({ 'package.json': { name: 'lage' }, 'bin/lage.js': '' });
    assertCode(await project.run(['--max-warnings', '0'], [NODE, 'bin/lage.js']), 0);
  });
});
