// The chunk of the core that a run needs.
export { displacedOptionsNotice } from '../run/children/watch-flags.js';
export { printerFor } from '../run/report/live-printer.js';
export { threadRuns } from '../run/thread-runs.js';
export { attachRunner } from '../testing/lifecycle/lifecycle.js';
