import { handlers, shared } from '../../base/runtime/shared-state.js';

/** Calls the core when the first worker thread is made. Loading `node:worker_threads` any earlier slows start-up. */
export function watchForWorkers(): void {
  if (shared.isWatchingWorkers) return;
  shared.isWatchingWorkers = true;
  process.getBuiltinModule('node:diagnostics_channel').subscribe('worker_threads', () => handlers()?.workerStarted());
}
