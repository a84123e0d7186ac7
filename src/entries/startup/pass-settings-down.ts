import { handlers, shared } from '../../base/runtime/shared-state.js';
import { passDown } from '../../settings/inherited.js';
import { variable } from '../../settings/layers.js';
import type { Settings } from '../../settings/read-settings.js';

/** Prepares for the workers and children that will inherit these settings. */
export function passSettingsDown({ root, file, rules }: Settings): void {
  passDown({ root, file, config: variable('TSWARN_CONFIG') });
  if (rules.some((rule) => rule.action === 'error')) watchForWorkers();
}

/**
 * Tells the core when a worker is created. It uses a diagnostics channel, since loading `node:worker_threads` is slow.
 */
function watchForWorkers(): void {
  if (shared.isWatchingWorkers) return;
  shared.isWatchingWorkers = true;
  process.getBuiltinModule('node:diagnostics_channel').subscribe('worker_threads', () => handlers()?.workerStarted());
}
