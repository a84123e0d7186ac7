import { handlers, shared } from '../runtime/shared-state.js';
import { whilePassing } from './process-emit.js';

/** depd prints by itself unless `process` has a `'deprecation'` listener, so there is one only while it matters. */
export function listenForDepd(isWanted: boolean): void {
  if (isWanted === (shared.depdListener !== undefined)) return;
  if (shared.depdListener !== undefined) process.off('deprecation', shared.depdListener);
  shared.depdListener = isWanted ? tswarnDepdListener : undefined;
  if (isWanted) process.on('deprecation', tswarnDepdListener);
}

/** The hook on `process.emit` has normally done the work by now. */
function tswarnDepdListener(notice: unknown): void {
  if (notice === shared.passing) return;
  whilePassing(notice, () => handlers()?.event('deprecation', notice, process.emit));
}
