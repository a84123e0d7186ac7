import assert from 'node:assert/strict';
import { launcherOf } from '../../src/run/launcher-names';

describe('a main script', () => {
  for (const [script, launcher] of [
    ['/usr/bin/npm', 'npm'],
    ['C:\\nodejs\\node_modules\\npm\\bin\\npx-cli.js', 'npx'],
    ['/app/node_modules/.bin/turbo', 'turbo'],
    ['/app/node_modules/.pnpm/cross-env@7.0.3/node_modules/cross-env/src/bin/cross-env.js', 'cross-env'],
    ['/app/.yarn/releases/yarn-4.1.0.cjs', 'yarn'],
    ['/cache/corepack/v1/yarn/4.1.0/yarn.js', 'yarn'],
    ['/app/node_modules/nx/bin/run-executor.js'],
    ['/usr/lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js'],
    ['/app/node_modules/.bin/jest'],
    ['/app/scripts/turbo.js'],
  ]) {
    it(`${script} is ${launcher ?? 'a program that counts'}`, () => assert.equal(launcherOf(script), launcher));
  }
});
