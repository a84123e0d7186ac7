// The first of `setupFiles`, inside each test file's sandbox. Being a setup file rather than an environment, it works
// with any environment, including one that a docblock chooses.

import { sharedCore } from '../../../base/runtime/shared-core.js';
import { shared } from '../../../base/runtime/shared-state.js';

// The file before may have failed to load, and then never got to its end.
sharedCore().attachRunner().endFile();
sharedCore().attachRunner();
if (shared.sandbox !== undefined) shared.sandbox.load = require;
