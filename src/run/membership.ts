// This thread's part in runs: the owner of one, a member of those around it, both, or neither.

import { inForce } from '../decide/in-force.js';
import { reportFault } from '../deliver/faults.js';
import { checkBaseline } from '../gates/baseline.js';
import type { BaselineChange } from '../gates/gate.js';
import { atExit, failProcess, hasEndedWell } from '../hooks/exit.js';
import { alsoAtSignals } from '../hooks/signals.js';
import { NODE_MAJOR, OTHER_RUNTIME } from '../runtime/other-runtime.js';
import { OWN_FOLDER } from '../runtime/own-folder.js';
import { shared } from '../runtime/shared-state.js';
import type { RunTerms } from '../settings/inherited.js';
import { passDown, readInherited, runChain } from '../settings/inherited.js';
import type { Settings } from '../settings/read-settings.js';
import { isEnforcing, mustBeComplete, needsRun } from '../settings/read-settings.js';
import { notice } from '../sources/notice.js';
import { refusal } from '../text/refusal.js';
import type { AttendanceNote } from './attendance.js';
import { otherRuntime } from './causes.js';
import { watchDescendants } from './children/descendants.js';
import type { Seat } from './collector.js';
import { Collector } from './collector.js';
import { launcherOf } from './launchers.js';
import type { Note } from './ledger.js';
import { hasStderrOfRun, stderrIdentity } from './own-stderr.js';
import { OwnedRun } from './owned-run.js';
import { exitAsUnheard } from './spool/seal.js';
import { SpoolWriter } from './spool/spool-writer.js';

const commandTo = (change: BaselineChange): string => `run again with TSWARN_${change.toUpperCase()}_BASELINE=1`;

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
  if (settings !== undefined && OTHER_RUNTIME !== undefined) {
    stayOutOfRuns(settings, OTHER_RUNTIME);
    return;
  }
  if (settings === undefined || !wantsOwnRun(settings, isTestRun)) endOwnRun();
  outerRuns = runChain(settings?.run);
  const seats: Seat[] = outerRuns.map((terms) => ({ terms, notes: writerFor(terms) }));
  let hidesWarnings = isTestRun || (settings?.run !== undefined && hasStderrOfRun() && settings.run.isCollecting);
  if (settings !== undefined && wantsOwnRun(settings, isTestRun)) {
    hidesWarnings ||= settings.summary === true;
    seats.unshift(own(settings, hidesWarnings));
  }

  collector =
    seats.length === 0
      ? undefined
      : new Collector(seats, hidesWarnings, isTestRun || settings?.run === undefined || hasStderrOfRun());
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
  owned.conclude({ hasSucceeded, commandTo });
  hasRounds = true;
  joinOrOwnRun(owned.settings);
}

/** Bun raises some warnings past every hook, and may end without an `'exit'` event. Neither has Node's hooks for children. */
function stayOutOfRuns(settings: Settings, runtime: string): void {
  for (const { folder } of runChain(settings.run))
    new SpoolWriter(folder).take({ fact: 'incomplete', cause: otherRuntime(runtime) });
  const problem = `Gates, reports and the summary do not work on ${runtime}, and a rule does not see all of its own warnings.`;
  if (needsRun(settings) && mustBeComplete(settings)) {
    throw refusal('cannot apply the gates', problem, 'Run this on Node, or set TSWARN_ALLOW_INCOMPLETE=1.');
  }
  if (settings.run === undefined && (needsRun(settings) || isEnforcing(settings))) notice(problem);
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
    passDown({
      run: { ...terms, folder },
      stderr: stderrIdentity(),
      flags: settings.run && flags ? { ...flags, filters: undefined } : flags,
    });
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
  if (!hasRounds && !run.conclude({ hasSucceeded: hasEndedWell(), commandTo })) hasFailedGate = true;
  run.close();
  passDown({ run: run.settings.run, ...(run.settings.run === undefined && { stderr: undefined }) });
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
  return { fact: 'checked in', pid: process.pid, node: NODE_MAJOR, launcher: launcherOf(process.argv[1], OWN_FOLDER) };
}

function tell(note: Note): void {
  collector?.tell(note);
}

function isMainThread(): boolean {
  return process.getBuiltinModule('node:worker_threads').isMainThread;
}
