// This thread's part in a run: its owner, one of its members, or neither.

import { inForce } from '../decide/in-force.js';
import { checkBaseline } from '../gates/baseline.js';
import { alsoAtSignals, atExit, exitCode, failProcess } from '../hooks/exit.js';
import { type Membership, passDown } from '../settings/inherited.js';
import { needsRun, type Settings } from '../settings/read-settings.js';
import { Collector } from './collector.js';
import { OwnedRun } from './owned-run.js';
import { SpoolWriter } from './spool.js';

const UPDATE_COMMAND = 'run again with TSWARN_UPDATE_BASELINE=1';

let owned: OwnedRun | undefined;
let writer: SpoolWriter | undefined;
let collector: Collector | undefined;
let hasFailedGate = false;
let hasRounds = false;

/** Joins the run of a process above, starts one, or ends the one that these settings no longer ask for. */
export function joinOrOwnRun(settings: Settings | undefined): void {
  const isWanted = settings !== undefined && (needsRun(settings) || inForce.tests?.isCapturing === true);
  if (settings?.run !== undefined && settings.run.folder !== owned?.folder) join(settings.run);
  else if (isWanted && process.getBuiltinModule('node:worker_threads').isMainThread) own(settings);
  else leave();
  if (inForce.tests?.isCapturing) collector?.state('has adapter');
}

export function noteThatTestsRan(): void {
  collector?.state('ran tests');
}

/** Ends one round of a watch mode with a summary of its own. */
export function concludeRound(hasSucceeded: boolean): void {
  if (owned === undefined) return;
  conclude(owned, hasSucceeded);
  hasRounds = true;
  joinOrOwnRun(owned.settings);
}

function join(run: Membership): void {
  writer ??= new SpoolWriter(run.folder);
  collect(new Collector(writer, { ...run, isCollecting: run.isCollecting || inForce.tests?.isCapturing === true }));
  atExit('finish run', () => writer?.flush());
}

function own(settings: Settings): void {
  checkBaseline(settings);
  owned ??= new OwnedRun(settings);
  owned.settings = settings;
  const terms = owned.terms(settings.summary === true || inForce.tests?.isCapturing === true);
  collect(new Collector(owned.ledger, terms));
  passDown({ run: owned.folder === undefined ? undefined : { ...terms, folder: owned.folder } });
  // A server ends by a signal, and what it collected would be lost. A test has to stay interruptible in a busy loop.
  alsoAtSignals(terms.isCollecting && inForce.tests === undefined);
  atExit('finish run', () => {
    leave();
    if (hasFailedGate) failProcess();
  });
}

function leave(): void {
  const run = owned;
  owned = undefined;
  collect(undefined);
  if (run === undefined) return;
  alsoAtSignals(false);
  try {
    // After the last round there is nothing to add, and an empty report must not replace that round's.
    if (!hasRounds) hasFailedGate ||= !conclude(run, exitCode() === 0);
  } finally {
    run.close();
    passDown({ run: undefined });
  }
}

function conclude(run: OwnedRun, hasSucceeded: boolean): boolean {
  return run.conclude({ hasSucceeded, updateCommand: UPDATE_COMMAND });
}

function collect(next: Collector | undefined): void {
  collector = next;
  inForce.collector = next;
}
