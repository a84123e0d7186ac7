// A bundle of its own, loaded only where the core that this thread shares is that of the first release.
import { moduleCache } from '../base/runtime/module-cache.js';
import type { Core } from '../base/runtime/shared-core.js';
import { hostProcess, shared } from '../base/runtime/shared-state.js';
import { KEYS, SETTINGS } from '../settings/definitions.js';
import { environmentLayer } from '../settings/layers.js';
import { isSwitchedOff } from '../settings/value-types.js';

const FIRST_KEYS =
  'disable format summary maxWarnings baseline updateBaseline unusedFilters report traceResources'.split(' ');

/** Says once which copy to update. That core would not even notice a newer variable, so no gate may pass with one. */
export function tellOfOlderCore(): void {
  if (shared.hasToldOfOlderCore) return;
  shared.hasToldOfOlderCore = true;
  const loaded = moduleCache();
  const file = Object.keys(loaded).find((name) => loaded[name]?.exports === shared.core);
  const copy = file?.replace(/[\\/]dist[\\/]core\.js$/, '') ?? 'some bundle';
  const { values } = environmentLayer();
  const lost = KEYS.filter((key) => !FIRST_KEYS.includes(key) && !isSwitchedOff(values[key] ?? false));
  const lacks = lost.length > 0 ? lost.map((key) => SETTINGS[key].variable).join(', ') : 'the console or every call';
  // Not a warning, which that core's gates would count.
  hostProcess.stderr.write(
    `tswarn: an older copy loaded first, and cannot use ${lacks}. Update the copy in ${copy}.\n`,
  );
  if (lost.some((key) => SETTINGS[key].gate !== undefined || key === 'console')) hostProcess.exitCode ||= 1;
}

/** The older core's exports, with the classes that it lacks. */
export function withNewerExports(api: Core['api']): Core['api'] {
  const ConsoleWarning = api.defineWarning('ConsoleWarning');
  return { ...api, ConsoleWarning, ConsoleError: api.defineWarning('ConsoleError', ConsoleWarning) };
}
