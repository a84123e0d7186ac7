// The names of api.ts, taken from the core that this thread shares rather than from this copy's files.
import { isOlderCore, olderCopy, sharedCore } from '../base/runtime/shared-core.js';

const core = sharedCore();

const api = isOlderCore(core) ? olderCopy().withNewerExports(core.api) : core.api;

// The mark keeps compilers from adding a default export.
export = Object.defineProperty({ ...api }, '__esModule', { value: true });
