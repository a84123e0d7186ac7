// `node --require tswarn/node-test --test`. The preload reaches the coordinator, each test file's process, and
// whatever those start in turn.
import { isMainThread } from 'node:worker_threads';
import { preload } from '../entries/preload.js';
import { sharedCore } from '../entries/shared-core.js';
import { hasNodeFlag, nodeFlagValues } from '../runtime/node-flags.js';
import { wrapNodeTests } from './node-test-internals.js';

const BELOW_TEST_FILE = 'TSWARN_BELOW_TEST_FILE';

const isCoordinator = hasNodeFlag('--test');
const isolation = nodeFlagValues('--test-isolation', '--experimental-test-isolation').at(-1);

if (!isMainThread || (!isCoordinator && process.env[BELOW_TEST_FILE] !== undefined)) preload();
else if (isCoordinator && isolation !== 'none') {
  delete process.env[BELOW_TEST_FILE];
  sharedCore().attachRunner();
} else {
  process.env[BELOW_TEST_FILE] = '1';
  wrapNodeTests(isCoordinator ? undefined : process.argv[1]);
}
