// A run is a set of processes and threads whose warnings are collected together, for a summary, a report or a gate.
// This file connects the current thread to its runs: the one that it starts, and those that it inherits from a parent.

import { statSync } from 'node:fs';
import { isLoaded } from '../base/runtime/built-ins.js';
import { attempt, debug } from '../base/runtime/debug.js';
import { OTHER_RUNTIME, thisThread } from '../base/runtime/host.js';
import { exists } from '../base/runtime/root.js';
import { shared } from '../base/runtime/shared-state.js';
import { withRealFs } from '../base/runtime/stubs.js';
import { usageError } from '../base/text/usage-error.js';
import { inForce } from '../core/decide/in-force.js';
import { reportFault } from '../core/deliver/faults.js';
import { atExit, failProcess, hasEndedWell } from '../core/hooks/exit.js';
import { switchable } from '../core/hooks/patch.js';
import { alsoAtSignals } from '../core/hooks/signals.js';
import { notice } from '../core/sources/notice.js';
import { passDown, type RunTerms, readInherited, runChain } from '../settings/inherited.js';
import { isEnforcing, mustBeComplete, needsRun, type Settings } from '../settings/read-settings.js';
import { otherRuntime } from './causes.js';
import { type Parent, watchDescendants } from './children/descendants.js';
import { Collector, type RunTarget } from './collector.js';
import { checkBaseline } from './gates/baseline.js';
import type { BaselineChange } from './gates/gates.js';
import { hasStderrOfRun, stderrIdentity } from './own-stderr.js';
import { OwnedRun } from './owned-run.js';
import { joiningNotes, openingNotes, registration, toolNotes } from './registration.js';
import { checkReportPath, removeEarlierReport } from './report/files/report-file.js';
import type { Note } from './run-results.js';
import { exitAsUnableToReport } from './spool/completion-marker.js';
import { SpoolWriter } from './spool/spool-writer.js';

const commandTo = (change: BaselineChange): string => `run again with TSWARN_${change.toUpperCase()}_BASELINE=1`;

class ThreadRuns implements Parent {
  #owned: OwnedRun | undefined;
  #collector: Collector | undefined;
  #outerRuns: RunTerms[] = [];
  /** One writer for each run's directory, so that a process registers only once, however often its settings change. */
  readonly #writers = new Map<string, SpoolWriter>();
  readonly #watchDescendants = switchable<true>(() => watchDescendants(this));
  #hasFailedGate = false;
  #hasRounds = false;
  terms: RunTerms | undefined;

  get lacksRunFolder(): boolean {
    return this.#owned !== undefined && !this.#owned.folder;
  }

  /** Sends a note to every run that this thread is in. */
  readonly record = (note: Note): void => this.#collector?.record(note);

  /** Applies new settings: joins the runs of parent processes, and starts or ends this thread's own run. */
  update(settings: Settings | undefined): void {
    if (settings !== undefined && OTHER_RUNTIME !== undefined) {
      stayOutOfRuns(settings, OTHER_RUNTIME);
      return;
    }
    const isTestRun = inForce.tests?.isCapturing === true;
    const outer = settings?.run;
    const isOwnStderr = isTestRun || outer === undefined || hasStderrOfRun();
    const { ownsRun, hidesWarnings } = planRole(settings, {
      isMainThread: thisThread().isMainThread,
      isTestRun,
      isCommand: registration().launcher === 'tswarn',
      hasStderrOfRun: isOwnStderr,
    });
    if (!ownsRun) this.#endOwnRun();

    this.#outerRuns = runChain(outer);
    const targets: RunTarget[] = this.#outerRuns.map((terms) => ({ terms, notes: this.#writerFor(terms) }));
    if (settings && ownsRun) targets.unshift(this.#startOwnRun(settings, hidesWarnings));

    inForce.collector = this.#collector =
      targets.length === 0 ? undefined : new Collector(targets, hidesWarnings, isOwnStderr);
    this.terms = ownsRun ? readInherited().run : outer;
    this.#watchDescendants(targets.length > 0);
    if (targets.length === 0) return;
    if (isTestRun) this.record({ fact: 'has adapter' });
    atExit('finish run', () => this.#finish());
  }

  /** Ends one round of watch mode, and prints its summary. */
  concludeRound(hasSucceeded: boolean): void {
    if (this.#owned === undefined) return;
    this.#owned.conclude({ hasSucceeded, commandTo });
    this.#hasRounds = true;
    this.update(this.#owned.settings);
  }

  #startOwnRun(settings: Settings, isCollecting: boolean): RunTarget {
    const { report } = settings;
    const isLauncher = registration().launcher !== undefined;
    if (report !== undefined && report !== this.#owned?.settings.report)
      withRealFs(() => (isLauncher ? checkReportPath : removeEarlierReport)(report));
    checkBaseline(settings);
    if (this.#owned === undefined) {
      this.#owned = new OwnedRun(settings);
      for (const note of openingNotes()) this.#owned.take(note);
      debug(`owns the run in ${this.#owned.folder}`);
    }
    const owned = this.#owned;
    owned.settings = settings;
    const { folder } = owned;
    const terms = owned.terms(isCollecting);
    shared.ownedRun = folder;
    if (folder !== undefined) {
      const earlierReport = isLauncher && report && exists(report) ? report : undefined;
      passRunToChildren({ ...terms, folder, earlierReport }, settings);
      owned.prepareFor(process.env);
    }
    // A server is stopped by a signal, so print the summary then. Not in tests: a handler would block Ctrl-C in a busy
    // loop.
    alsoAtSignals(isCollecting && inForce.tests === undefined);
    return { terms, notes: owned };
  }

  #endOwnRun(): void {
    const run = this.#owned;
    if (run === undefined) return;
    this.#owned = shared.ownedRun = undefined;
    alsoAtSignals(false);
    // In watch mode each round has been concluded already, and an empty report must not replace the last round's.
    if (!this.#hasRounds && !run.conclude({ hasSucceeded: hasEndedWell(), commandTo })) this.#hasFailedGate = true;
    run.close();
    passDown({ run: run.settings.run, ...(run.settings.run === undefined && { stderr: undefined }) });
  }

  #finish(): void {
    reportFault();
    for (const run of this.#outerRuns) {
      const writer = this.#writerFor(run);
      if (shared.stopSignal !== undefined && run.commandParent === process.ppid) writer.take({ fact: 'cut short' });
      writer.flush(...(run.asksForTools ? toolNotes() : []));
      if (writer.hasUnreportedFailure && run.mustBeComplete) exitAsUnableToReport();
    }
    if (this.#owned !== undefined) inForce.collector = undefined;
    this.#endOwnRun();
    if (this.#hasFailedGate) failProcess();
    saveCompiledCode([...this.#writers.values()].some((writer) => writer.hasEntries));
  }

  #writerFor(terms: RunTerms): SpoolWriter {
    const { folder } = terms;
    let writer = this.#writers.get(folder);
    if (writer === undefined) {
      removeReportFromBefore(terms);
      writer = new SpoolWriter(folder);
      this.#writers.set(folder, writer);
      for (const note of joiningNotes(folder)) writer.take(note);
    }
    return writer;
  }
}

/** The runs that this thread takes part in: one that it started, those of its parent processes, both or neither. */
export const threadRuns = new ThreadRuns();

/** Puts a new run into the environment, so that child processes report to it. */
function passRunToChildren(run: RunTerms, settings: Settings): void {
  const { flags } = readInherited();
  // The `-W` rules of an outer command now belong to the outer run, and rank below this run's own rules.
  passDown({ run, stderr: stderrIdentity(), flags: settings.run && flags ? { ...flags, filters: undefined } : flags });
}

/**
 * Saves the code cache for later processes, unless the inspector is loaded: a debugger or coverage tool may alter the
 * code.
 */
function saveCompiledCode(hasWarned: boolean): void {
  if (!thisThread().isMainThread || isLoaded('inspector')) return;
  for (const save of shared.codeCache?.savers ?? []) withRealFs(() => save(hasWarned));
}

/** Removes a report left by a previous run. See `RunTerms.earlierReport`. A report written during this run is kept. */
function removeReportFromBefore({ earlierReport: path, startedAt = 0 }: RunTerms): void {
  if (path === undefined || registration().launcher !== undefined) return;
  attempt('remove the earlier report', () => statSync(path).mtimeMs < startedAt && removeEarlierReport(path));
}

/**
 * Gates cannot work on Bun or Deno. Bun emits some warnings past every hook and may end without an `'exit'` event, and
 * neither lets tswarn hook child processes.
 */
function stayOutOfRuns(settings: Settings, runtime: string): void {
  for (const { folder } of runChain(settings.run))
    new SpoolWriter(folder).take({ fact: 'incomplete', cause: otherRuntime(runtime) });
  const problem = `Gates, reports and the summary do not work on ${runtime}, and a rule does not see all of its own warnings.`;
  if (needsRun(settings) && mustBeComplete(settings)) {
    throw usageError('cannot apply the gates', problem, 'Run this on Node, or set TSWARN_ALLOW_INCOMPLETE=1.');
  }
  if (settings.run === undefined && (needsRun(settings) || isEnforcing(settings))) notice(problem);
}

export interface RoleFacts {
  readonly isMainThread: boolean;
  readonly isTestRun: boolean;
  /** Whether this process is tswarn's own command. */
  readonly isCommand: boolean;
  /** Whether it writes to the stderr of the enclosing run. */
  readonly hasStderrOfRun: boolean;
}

export interface Role {
  readonly ownsRun: boolean;
  /** Whether warnings are held for a summary instead of being printed. */
  readonly hidesWarnings: boolean;
}

export function planRole(settings: Settings | undefined, facts: RoleFacts): Role {
  if (settings === undefined) return { ownsRun: false, hidesWarnings: false };
  const { isMainThread, isTestRun, isCommand, hasStderrOfRun } = facts;
  const { run: outer, hasInnerRun = false, summary } = settings;
  // tswarn's command acts on the same settings itself, so its preload must not start a run or touch the report.
  const ownsRun = isMainThread && !isCommand && (outer === undefined ? needsRun(settings) || isTestRun : hasInnerRun);
  return {
    ownsRun,
    hidesWarnings: isTestRun || (hasStderrOfRun && outer?.isCollecting === true) || (ownsRun && summary === true),
  };
}
