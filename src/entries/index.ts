// The package's main entry. It exports the API of the core that this thread shares, which may be another copy's.
import { olderCopy, sharedCore } from '../base/runtime/shared-core.js';

const core = sharedCore();

const api = core.generation >= 3 ? core.api : olderCopy().withNewerExports(core);

// `__esModule` keeps compilers from adding a default export.
export = Object.defineProperty({ ...api }, '__esModule', { value: true });
