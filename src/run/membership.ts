// This thread's part in runs: the owner of one, a member of those around it, both, or neither.

import { inForce } from '../decide/in-force.js';
import { reportFault } from '../deliver/route.js';
import { checkBaseline } from '../gates/baseline.js';
import { alsoAtSignals, atExit, failProcess, hasEndedWell } from '../hooks/exit.js';
import { OWN_FOLDER } from '../runtime/own-folder.js';
import { shared } from '../runtime/shared-state.js';
import type { RunTerms } from '../settings/inherited.js';
import { passDown, readInherited, runChain } from '../settings/inherited.js';
import type { Settings } from '../settings/read-settings.js';
import { needsRun } from '../settings/read-settings.js';
import type { AttendanceNote } from './attendance.js';
import type { Seat } from './collector.js';
import { Collector } from './collector.js';
import { watchDescendants } from './descendants.js';
import { launcherOf } from './launchers.js';
import type { Note } from './ledger.js';
import { OwnedRun } from './owned-run.js';
import { exitAsUnheard } from './seal.js';
import { SpoolWriter } from './spool-writer.js';

const UPDATE_COMMAND = 'run again with TSWARN_UPDATE_BASELINE=1';

let owned: OwnedRun | undefined;
let collector: Collector | undefined;
/** By folder. A process checks in with each run once, however often its settings change. */
const writers = new Map<string, SpoolWriter>();
let outerRuns: RunTerms[] = [];
let hasFailedGate = false;
let hasRounds = false;

/** Joins the runs of the processes above, starts one, or ends the one that these settings no longer ask for. */
export function joinOrOwnRun(settings: Settings | undefined): void {
  const isTestRun = inForce.tests?.isCapturing === true;
  if (settings === undefined || !wantsOwnRun(settings, isTestRun)) endOwnRun();
  outerRuns = runChain(settings?.run);
  const seats: Seat[] = outerRuns.map((terms) => ({ terms, notes: writerFor(terms) }));
  let hidesWarnings = isTestRun || settings?.run?.isCollecting === true;
  if (settings !== undefined && wantsOwnRun(settings, isTestRun)) {
    hidesWarnings ||= settings.summary === true;
    seats.unshift(own(settings, hidesWarnings));
  }

  collector = seats.length === 0 ? undefined : new Collector(seats, hidesWarnings);
  inForce.collector = collector;
  watchDescendants(collector && { terms: readInherited().run, isAlone: owned !== undefined && !owned.folder, tell });
  if (collector === undefined) return;
  if (isTestRun) tell({ fact: 'has adapter' });
  atExit('finish run', finish);
}

export function noteThatTestsRan(): void {
  tell({ fact: 'ran tests' });
}

/** Ends one round of a watch mode with a summary of its own. */
export function concludeRound(hasSucceeded: boolean): void {
  if (owned === undefined) return;
  owned.conclude({ hasSucceeded, updateCommand: UPDATE_COMMAND });
  hasRounds = true;
  joinOrOwnRun(owned.settings);
}

function wantsOwnRun(settings: Settings, isTestRun: boolean): boolean {
  if (!isMainThread()) return false;
  // Inside a run, tswarn's command makes its own from the same settings.
  if (settings.run !== undefined) return settings.hasInnerRun === true && checkIn().launcher !== 'tswarn';
  return needsRun(settings) || isTestRun;
}

function own(settings: Settings, isCollecting: boolean): Seat {
  checkBaseline(settings);
  if (owned === undefined) {
    owned = new OwnedRun(settings);
    owned.take(checkIn());
  }
  owned.settings = settings;
  const { folder } = owned;
  const terms = owned.terms(isCollecting);
  shared.ownedRun = folder;
  if (folder !== undefined) {
    const { flags } = readInherited();
    // The `-W` rules of a command above now come with the outer run, beneath this one's own.
    passDown({ run: { ...terms, folder }, flags: settings.run && flags ? { ...flags, filters: undefined } : flags });
    owned.prepareFor(process.env);
  }
  // A server ends by a signal, and what it collected would be lost. A test has to stay interruptible in a busy loop.
  alsoAtSignals(isCollecting && inForce.tests === undefined);
  return { terms, notes: owned };
}

function endOwnRun(): void {
  const run = owned;
  if (run === undefined) return;
  owned = shared.ownedRun = undefined;
  alsoAtSignals(false);
  // After the last round there is nothing to add, and an empty report must not replace that round's.
  if (!hasRounds && !run.conclude({ hasSucceeded: hasEndedWell(), updateCommand: UPDATE_COMMAND }))
    hasFailedGate = true;
  run.close();
  passDown({ run: run.settings.run });
}

function finish(): void {
  reportFault();
  for (const run of outerRuns) {
    const writer = writerFor(run);
    if (shared.stopSignal !== undefined && run.commandParent === process.ppid) writer.take({ fact: 'cut short' });
    writer.flush();
    if (writer.hasFailedUnheard && run.mustBeComplete) exitAsUnheard();
  }
  if (owned !== undefined) inForce.collector = undefined;
  endOwnRun();
  if (hasFailedGate) failProcess();
}

function writerFor({ folder }: RunTerms): SpoolWriter {
  let writer = writers.get(folder);
  if (writer === undefined) {
    writer = new SpoolWriter(folder);
    writers.set(folder, writer);
    if (isMainThread()) writer.take(checkIn());
  }
  return writer;
}

function checkIn(): AttendanceNote & { fact: 'checked in' } {
  return { fact: 'checked in', pid: process.pid, launcher: launcherOf(process.argv[1], OWN_FOLDER) };
}

function tell(note: Note): void {
  collector?.tell(note);
}

function isMainThread(): boolean {
  return process.getBuiltinModule('node:worker_threads').isMainThread;
}
