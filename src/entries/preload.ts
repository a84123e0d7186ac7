import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../base/runtime/debug.js';
import { exitOnUsageError } from '../base/runtime/exit-on-usage-error.js';
import { wordsAtLoad } from '../base/runtime/node-flags.js';
import { writeStderr } from '../base/runtime/output.js';
import { isOlderPreload, sharedCore } from '../base/runtime/shared-core.js';
import { isOn, shared } from '../base/runtime/shared-state.js';
import { hasStackRoom } from '../base/runtime/stack-room.js';
import { printable } from '../base/text/printable.js';
import { reasonOf } from '../base/text/usage-error.js';
import { atExit, failProcess } from '../core/hooks/exit.js';
import { hookProcess } from '../core/hooks/hook-process.js';
import { turnOnAtStartUp } from '../core/hooks/on.js';
import type { Note } from '../run/run-results.js';
import { CANNOT_REPORT_EXIT_CODE, exitAsUnableToReport, markIncomplete } from '../run/spool/completion-marker.js';
import { markedFolder, readInherited, restoreVariables, runChain } from '../settings/inherited.js';
import { preloadQuery } from '../settings/layers.js';
import { mustBeComplete, readSettings, type Settings } from '../settings/read-settings.js';
import { passSettingsDown } from './startup/pass-settings-down.js';
import { needsCoreAtStartUp, needsToBeOn } from './startup/plan.js';

/** V8 wants 40 kB of free stack to compile any function, and loading the core nests many calls above that. */
const KILOBYTES_TO_LOAD_CORE = 128;

let hasComplained = false;
let isWaitingForRoom = false;

/**
 * Validates the settings and hooks the process. Unless something must be counted or enforced, the core is not loaded
 * until the first warning.
 */
export function preload(): void {
  if (shared.preloaded !== undefined) {
    if (isOlderPreload()) exitOnUsageError(() => sharedCore());
    // `import 'tswarn/register?W=…'` in a program that has the preload already.
    const applied = (shared.preloaded as Settings).specifierRules;
    const filters = exitOnUsageError(preloadQuery).rules.filter((rule) => applied?.includes(rule) === false);
    if (filters.length > 0) exitOnUsageError(() => sharedCore().api.install({ filters }));
    return;
  }
  rejoinRun();
  const settings = exitOnUsageError(readOwnSettings);
  if (settings.disable) {
    reportOptOut();
    return;
  }

  shared.preloaded = settings;
  shared.loadCore ??= loadCoreWhenThereIsRoom;
  hookProcess();
  if (needsToBeOn(settings)) {
    turnOnAtStartUp();
    passSettingsDown(settings);
  }

  if (shared.core === undefined && !needsCoreAtStartUp(settings)) return;
  try {
    exitOnUsageError(() => sharedCore(true).adoptPreload());
  } catch (error) {
    goOnUnwatched(settings, error);
  }
}

/**
 * Tells the run that this process has `TSWARN_DISABLE`. The parent cannot know if a shell command set it, and must not
 * count the warnings that this process prints.
 */
function reportOptOut(): void {
  const note: Note = { fact: 'left alone', child: process.pid };
  attempt('tell the run that this process opted out', () => {
    for (const { folder } of runChain(readInherited().run))
      appendFileSync(join(folder, `${process.pid}-0.jsonl`), `${JSON.stringify(note)}\n`);
  });
}

function rejoinRun(): void {
  try {
    restoreVariables();
  } catch (error) {
    if (!markIncomplete(markedFolder(wordsAtLoad()) as string, 'load', error))
      atExit('finish run', exitAsUnableToReport);
  }
}

/**
 * Reads the settings. If they are invalid, this marks the run as incomplete, since the parent may ignore the exit code.
 */
function readOwnSettings(): Settings {
  try {
    return readSettings('preload');
  } catch (error) {
    const unreached = runChain(readInherited().run).filter(({ folder }) => !markIncomplete(folder, 'start', error));
    if (unreached.length > 0) atExit('finish run', () => Reflect.set(process, 'exitCode', CANNOT_REPORT_EXIT_CODE));
    throw error;
  }
}

/**
 * Near the stack limit, the core would fail halfway through loading. So the warning is left to Node, and the core loads
 * on the next tick, in time to receive Node's `'warning'` event.
 */
function loadCoreWhenThereIsRoom(): void {
  if (hasStackRoom(KILOBYTES_TO_LOAD_CORE) || Reflect.get(process, '_exiting')) {
    loadCoreOrGiveUp();
    return;
  }
  if (isWaitingForRoom) return;
  shared.nextTick(() => {
    isWaitingForRoom = false;
    loadCoreOrGiveUp();
  });
  isWaitingForRoom = true;
}

/**
 * Loading can fail if a deploy has removed tswarn's files. Node then prints this warning, and the next one tries again.
 */
function loadCoreOrGiveUp(): void {
  try {
    sharedCore(true);
  } catch (error) {
    if (isOn() && !hasComplained) complain(error);
  }
}

/** Lets the program run after tswarn failed to load, and makes sure that no gate passes. */
function goOnUnwatched(settings: Settings, error: unknown): void {
  const unreached = runChain(settings.run).filter(({ folder }) => !markIncomplete(folder, 'load', error));
  const ownsGates = settings.run === undefined || settings.hasInnerRun;
  complain(error);
  if (unreached.some((run) => run.mustBeComplete)) atExit('finish run', exitAsUnableToReport);
  else if (ownsGates && mustBeComplete(settings)) atExit('finish run', failProcess);
}

function complain(error: unknown): void {
  hasComplained = true;
  writeStderr(
    `${printable(`tswarn: could not load, so its settings have no effect in this process: ${reasonOf(error)}`)}\n`,
  );
}
