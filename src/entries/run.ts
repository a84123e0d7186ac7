// The part of the core that a run needs.
export { displacedOptionsNotice } from '../run/children/env-file.js';
export { membership } from '../run/membership.js';
export { printerFor } from '../run/report/live-printer.js';
export { attachRunner } from '../testing/lifecycle/lifecycle.js';
