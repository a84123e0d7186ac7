// `node --require tswarn/node-test --test`. The preload reaches the coordinator, each test file's process, and
// whatever those start in turn.
import { isMainThread } from 'node:worker_threads';
import { hasNodeFlag, nodeFlagValues } from '../base/runtime/node-flags.js';
import { sharedCore } from '../base/runtime/shared-core.js';
import { wrapNodeTests } from '../testing/adapters/node-test/node-test-internals.js';

/** `child` beneath a test file that a coordinator started, and `main` beneath a process that was started directly. */
const BELOW_TEST_FILE = 'TSWARN_BELOW_TEST_FILE';

const isCoordinator = hasNodeFlag('--test');
const isolation = nodeFlagValues('--test-isolation', '--experimental-test-isolation').at(-1);
const hasCoordinator = process.env.NODE_TEST_CONTEXT !== undefined;
const below = process.env[BELOW_TEST_FILE];
// A process that was started directly may turn out to be a coordinator too, by calling `run()`.
const isHelper = below !== undefined && !(below === 'main' && hasCoordinator);

if (!isMainThread || (!isCoordinator && isHelper)) require('./register.js');
else if (isCoordinator && isolation !== 'none') {
  delete process.env[BELOW_TEST_FILE];
  sharedCore().attachRunner();
} else {
  process.env[BELOW_TEST_FILE] = hasCoordinator ? 'child' : 'main';
  wrapNodeTests(isCoordinator ? undefined : process.argv[1]);
}
