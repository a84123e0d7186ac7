import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../base/runtime/debug.js';
import { exitOnRefusal } from '../base/runtime/exit-on-refusal.js';
import { hasEnvFile, wordsAtLoad } from '../base/runtime/node-flags.js';
import { OTHER_RUNTIME } from '../base/runtime/other-runtime.js';
import { writeStderr } from '../base/runtime/output.js';
import { withRealFs } from '../base/runtime/real-fs.js';
import { isOlderPreload, sharedCore } from '../base/runtime/shared-core.js';
import { isOn, isSandboxed, shared } from '../base/runtime/shared-state.js';
import { printable } from '../base/text/printable.js';
import { reasonOf } from '../base/text/refusal.js';
import { atExit, failProcess } from '../core/hooks/exit.js';
import { hookProcess } from '../core/hooks/hook-process.js';
import { turnOnAtStartUp } from '../core/hooks/on.js';
import type { Note } from '../run/run-results.js';
import { breakSeal, exitAsUnheard, UNHEARD_EXIT_CODE } from '../run/spool/seal.js';
import { markedFolder, readInherited, restoreVariables, runChain } from '../settings/inherited.js';
import { specifierRules } from '../settings/layers.js';
import { mustBeComplete, readSettings, type Settings } from '../settings/read-settings.js';
import { passSettingsDown } from './startup/pass-settings-down.js';
import { needsToBeOn, planCoreLoading } from './startup/plan.js';

let hasComplained = false;

/**
 * Checks the settings and hooks the process. Where nothing is counted or enforced, the core stays on disk until the
 * first warning.
 */
export function preload(): void {
  if (shared.preloaded !== undefined) {
    if (isOlderPreload()) exitOnRefusal(() => sharedCore());
    // `import 'tswarn/register?W=…'` in a program that has the preload already.
    const applied = (shared.preloaded as Settings).specifierRules;
    const filters = exitOnRefusal(specifierRules).filter((rule) => applied?.includes(rule) === false);
    if (filters.length > 0) exitOnRefusal(() => sharedCore().api.install({ filters }));
    return;
  }
  findWayBackToRun();
  const settings = exitOnRefusal(readOwnSettings);
  if (settings.disable) {
    tellOfBeingLeftAlone();
    return;
  }

  shared.preloaded = settings;
  shared.loadCore ??= loadCoreOrGiveUp;
  hookProcess();
  if (needsToBeOn(settings)) {
    turnOnAtStartUp();
    passSettingsDown(settings);
  }

  const loading = planCoreLoading(settings, {
    hasCore: shared.core !== undefined,
    isPlainNode: OTHER_RUNTIME === undefined && !isSandboxed && process.permission === undefined,
    hasEnvFile: hasEnvFile(),
  });
  if (loading === 'at the first warning' || (loading === 'held' && canWaitAsMember(settings))) return;
  try {
    exitOnRefusal(() => sharedCore(true).adoptPreload());
  } catch (error) {
    goOnUnwatched(settings, error);
  }
}

function canWaitAsMember(settings: Settings): boolean {
  const member = (): typeof import('./member.js') => withRealFs(() => require('./member.js'));
  return attempt('join the run without the core', () => member().joinEarly(settings)) === true;
}

/** A shell line may have set `TSWARN_DISABLE`, where no parent saw it. What this process prints is then not to count. */
function tellOfBeingLeftAlone(): void {
  const note: Note = { fact: 'left alone', child: process.pid };
  attempt('tell the run that this process is left alone', () => {
    for (const { folder } of runChain(readInherited().run))
      appendFileSync(join(folder, `${process.pid}-0.jsonl`), `${JSON.stringify(note)}\n`);
  });
}

function findWayBackToRun(): void {
  try {
    restoreVariables();
  } catch (error) {
    if (!breakSeal(markedFolder(wordsAtLoad()) as string, 'load', error)) atExit('finish run', exitAsUnheard);
  }
}

/** A bad setting stops this process, which its parent may well overlook. */
function readOwnSettings(): Settings {
  try {
    return readSettings('preload');
  } catch (error) {
    const unreached = runChain(readInherited().run).filter(({ folder }) => !breakSeal(folder, 'start', error));
    if (unreached.length > 0) atExit('finish run', () => Reflect.set(process, 'exitCode', UNHEARD_EXIT_CODE));
    throw error;
  }
}

/** A deploy may have removed the files. Node then handles this warning, which nothing counts, and the next tries again. */
function loadCoreOrGiveUp(): void {
  try {
    sharedCore(true);
  } catch (error) {
    if (!isOn() || hasComplained) return;
    if (shared.earlyMember === undefined) complain(error);
    else goOnUnwatched(shared.preloaded as Settings, error);
  }
}

/** The program still runs, but no gate may pass on it. */
function goOnUnwatched(settings: Settings, error: unknown): void {
  const unreached = runChain(settings.run).filter(({ folder }) => !breakSeal(folder, 'load', error));
  const ownsGates = settings.run === undefined || settings.hasInnerRun;
  complain(error);
  if (unreached.some((run) => run.mustBeComplete)) atExit('finish run', exitAsUnheard);
  else if (ownsGates && mustBeComplete(settings)) atExit('finish run', failProcess);
}

function complain(error: unknown): void {
  hasComplained = true;
  writeStderr(
    `${printable(`tswarn: cannot load its core, so its settings have no effect here: ${reasonOf(error)}`)}\n`,
  );
}
