import { watchForWorkers } from '../../core/hooks/workers.js';
import { passDown } from '../../settings/inherited.js';
import { variable } from '../../settings/layers.js';
import type { Settings } from '../../settings/read-settings.js';

/** Prepares for the workers and children that will inherit these settings. */
export function passSettingsDown({ root, file, rules }: Settings): void {
  passDown({ root, file, config: variable('TSWARN_CONFIG') });
  if (rules.some((rule) => rule.action === 'error')) watchForWorkers();
}
