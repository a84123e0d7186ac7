import { createRequire } from 'node:module';
import { packageOf } from '../../../base/packages/paths.js';
import { attempt } from '../../../base/runtime/debug.js';
import { moduleCache } from '../../../base/runtime/host.js';
import { usageError } from '../../../base/text/usage-error.js';

const OLDEST_MAJOR = 28;

/** The error for a Jest that the adapter cannot work with. */
export function unsupportedJest(problem: string): TypeError {
  return usageError(
    'the adapter does not work with this Jest',
    `${problem} The adapter needs Jest ${OLDEST_MAJOR} to 30, with the default testRunner.`,
    'Upgrade, or take tswarn out of the Jest config and use "tswarn run -- jest", which needs no adapter.',
  );
}

/** Rejects an old Jest while it reads its config, instead of letting each test file fail with a resolver error. */
export function checkJestVersion(): void {
  const reader = Object.keys(moduleCache()).find((file) => packageOf(file) === 'jest-config');
  const version: string | undefined =
    reader && attempt("read Jest's version", () => createRequire(reader)('jest-config/package.json').version);
  if (version && Number.parseInt(version, 10) < OLDEST_MAJOR) throw unsupportedJest(`This is Jest ${version}.`);
}
