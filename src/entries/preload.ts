import { hookProcess } from '../hooks/hook-process.js';
import { turnOnAtStartUp } from '../hooks/on.js';
import { shared } from '../runtime/shared-state.js';
import { needsRun, needsToBeOn, readSettings } from '../settings/read-settings.js';
import { exitOnRefusal } from '../startup/exit-on-refusal.js';
import { passSettingsDown } from '../startup/pass-settings-down.js';
import { sharedCore } from './shared-core.js';

/** Checks the settings and hooks the process. The core stays on disk until the first warning, if it can. */
export function preload(): void {
  if (shared.preloaded !== undefined) return;
  const settings = exitOnRefusal(readSettings);
  if (settings.disable) return;

  shared.preloaded = settings;
  shared.loadCore ??= loadCoreOrGiveUp;
  hookProcess();
  if (needsToBeOn(settings)) {
    turnOnAtStartUp();
    passSettingsDown(settings);
  }

  const ownsRun = settings.run === undefined && needsRun(settings);
  if (shared.core !== undefined || ownsRun || settings.traceResources || settings.notices.length > 0) {
    exitOnRefusal(() => sharedCore().adoptPreload());
  }
}

/** A deploy may have removed the files, or the process may be out of descriptors. The next warning tries again. */
function loadCoreOrGiveUp(): void {
  try {
    sharedCore();
  } catch {}
}
