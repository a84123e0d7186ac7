// The entry for `node --require tswarn/node-test --test`. It is loaded in the coordinator (the `--test` process), in
// each test file's process, and in whatever those start.
import { isMainThread } from 'node:worker_threads';
import { hasNodeFlag, nodeFlagValues } from '../base/runtime/node-flags.js';
import { sharedCore } from '../base/runtime/shared-core.js';
import { wrapNodeTests } from '../testing/adapters/node-test/node-test-internals.js';

/**
 * Set for the children of a test file: to `child` if a coordinator started that file, or to `main` if it was run
 * directly.
 */
const BELOW_TEST_FILE = 'TSWARN_BELOW_TEST_FILE';

const isCoordinator = hasNodeFlag('--test');
const isolation = nodeFlagValues('--test-isolation', '--experimental-test-isolation').at(-1);
const hasCoordinator = process.env.NODE_TEST_CONTEXT !== undefined;
const below = process.env[BELOW_TEST_FILE];
// A file that was run directly can become a coordinator by calling `run()`. Its children are then test files, not
// helpers.
const isHelper = below !== undefined && !(below === 'main' && hasCoordinator);

if (!isMainThread || (!isCoordinator && isHelper)) require('./register.js');
else if (isCoordinator && isolation !== 'none') {
  delete process.env[BELOW_TEST_FILE];
  sharedCore().attachRunner();
} else {
  process.env[BELOW_TEST_FILE] = hasCoordinator ? 'child' : 'main';
  // On Node 26, a `test` section in node.config.json implies `--test`.
  const hasSeveralFiles = isCoordinator || (isolation === 'none' && !hasCoordinator);
  wrapNodeTests(hasSeveralFiles ? undefined : process.argv[1]);
}
