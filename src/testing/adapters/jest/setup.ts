// Starts watching the warnings of one Jest test file, before any of the project's code runs. Jest loads this as the
// first of `setupFiles`, inside each test file's sandbox. Being a setup file rather than an environment, it works with
// any environment, including one that a docblock chooses.

import { sharedCore } from '../../../base/runtime/shared-core.js';
import { shared } from '../../../base/runtime/shared-state.js';

// End the previous file, in case it failed to load and never reached its own end.
sharedCore().attachRunner().endFile();
// `endFile()` has released the sandbox. Attaching again connects this file's copy of `process` to the real one.
sharedCore().attachRunner();
// The core lives outside the sandbox. With this `require`, it can load modules as the test file sees them.
if (shared.sandbox !== undefined) shared.sandbox.load = require;
