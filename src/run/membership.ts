import { debug } from '../base/runtime/debug.js';
import { OTHER_RUNTIME } from '../base/runtime/other-runtime.js';
import { withRealFs } from '../base/runtime/real-fs.js';
import { shared } from '../base/runtime/shared-state.js';
import { thisThread } from '../base/runtime/thread.js';
import { refusal } from '../base/text/refusal.js';
import { inForce } from '../core/decide/in-force.js';
import { reportFault } from '../core/deliver/faults.js';
import { atExit, failProcess, hasEndedWell } from '../core/hooks/exit.js';
import { alsoAtSignals } from '../core/hooks/signals.js';
import { switchable } from '../core/hooks/switchable.js';
import { notice } from '../core/sources/notice.js';
import { passDown, type RunTerms, readInherited, runChain } from '../settings/inherited.js';
import { isEnforcing, mustBeComplete, needsRun, type Settings } from '../settings/read-settings.js';
import { otherRuntime } from './causes.js';
import { checkIn, joiningNotes } from './check-in.js';
import { watchDescendants } from './children/descendants.js';
import type { Parent } from './children/parent.js';
import { Collector, type RunTarget } from './collector.js';
import { earlyMember } from './early-member.js';
import { checkBaseline } from './gates/baseline.js';
import type { BaselineChange } from './gates/gate.js';
import { hasStderrOfRun, stderrIdentity } from './own-stderr.js';
import { OwnedRun } from './owned-run.js';
import { clearEarlier } from './report/files/write-file.js';
import { planRole } from './role.js';
import type { Note } from './run-results.js';
import { exitAsUnheard } from './spool/seal.js';
import { SpoolWriter } from './spool/spool-writer.js';

const commandTo = (change: BaselineChange): string => `run again with TSWARN_${change.toUpperCase()}_BASELINE=1`;

class Membership implements Parent {
  #owned: OwnedRun | undefined;
  #collector: Collector | undefined;
  #outerRuns: RunTerms[] = [];
  /** By folder. A process checks in with each run once, however often its settings change. */
  readonly #writers = new Map<string, SpoolWriter>();
  readonly #watchDescendants = switchable<true>(() => watchDescendants(this));
  #hasFailedGate = false;
  #hasRounds = false;
  terms: RunTerms | undefined;

  get isAlone(): boolean {
    return this.#owned !== undefined && !this.#owned.folder;
  }

  /** Tells every run that this thread is in. */
  readonly tell = (note: Note): void => this.#collector?.tell(note);

  /** Joins the runs of the processes above, starts one, or ends the one that these settings no longer ask for. */
  update(settings: Settings | undefined): void {
    if (settings !== undefined && OTHER_RUNTIME !== undefined) {
      stayOutOfRuns(settings, OTHER_RUNTIME);
      return;
    }
    const isTestRun = inForce.tests?.isCapturing === true;
    const outer = settings?.run;
    const isOwnStderr = isTestRun || outer === undefined || (earlyMember()?.hasStderrOfRun ?? hasStderrOfRun());
    const { ownsRun = false, hidesWarnings = false } =
      (settings &&
        planRole(settings, {
          isMainThread: thisThread().isMainThread,
          isTestRun,
          isCommand: outer !== undefined && checkIn().launcher === 'tswarn',
          hasStderrOfRun: isOwnStderr,
        })) ??
      {};
    if (!ownsRun) this.#endOwnRun();

    this.#outerRuns = runChain(outer);
    const targets: RunTarget[] = this.#outerRuns.map((terms) => ({ terms, notes: this.#writerFor(terms) }));
    if (settings && ownsRun) targets.unshift(this.#own(settings, hidesWarnings));

    inForce.collector = this.#collector =
      targets.length === 0 ? undefined : new Collector(targets, hidesWarnings, isOwnStderr);
    this.terms = ownsRun ? readInherited().run : outer;
    this.#watchDescendants(targets.length > 0);
    if (targets.length === 0) return;
    if (isTestRun) this.tell({ fact: 'has adapter' });
    atExit('finish run', () => this.#finish());
  }

  /** Ends one round of a watch mode with a summary of its own. */
  concludeRound(hasSucceeded: boolean): void {
    if (this.#owned === undefined) return;
    this.#owned.conclude({ hasSucceeded, commandTo });
    this.#hasRounds = true;
    this.update(this.#owned.settings);
  }

  #own(settings: Settings, isCollecting: boolean): RunTarget {
    if (this.#owned === undefined) withRealFs(() => clearEarlier(settings.report));
    checkBaseline(settings);
    if (this.#owned === undefined) {
      this.#owned = new OwnedRun(settings);
      this.#owned.take(checkIn());
      debug(`owns the run in ${this.#owned.folder}`);
    }
    const owned = this.#owned;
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

  #endOwnRun(): void {
    const run = this.#owned;
    if (run === undefined) return;
    this.#owned = shared.ownedRun = undefined;
    alsoAtSignals(false);
    // After the last round there is nothing to add, and an empty report must not replace that round's.
    if (!this.#hasRounds && !run.conclude({ hasSucceeded: hasEndedWell(), commandTo })) this.#hasFailedGate = true;
    run.close();
    passDown({ run: run.settings.run, ...(run.settings.run === undefined && { stderr: undefined }) });
  }

  #finish(): void {
    reportFault();
    for (const run of this.#outerRuns) {
      const writer = this.#writerFor(run);
      if (shared.stopSignal !== undefined && run.commandParent === process.ppid) writer.take({ fact: 'cut short' });
      writer.flush();
      if (writer.hasFailedUnheard && run.mustBeComplete) exitAsUnheard();
    }
    if (this.#owned !== undefined) inForce.collector = undefined;
    this.#endOwnRun();
    if (this.#hasFailedGate) failProcess();
  }

  #writerFor({ folder }: RunTerms): SpoolWriter {
    let writer = this.#writers.get(folder);
    if (writer === undefined) {
      const checkedIn = earlyMember()?.files.get(folder);
      writer = new SpoolWriter(folder, checkedIn);
      this.#writers.set(folder, writer);
      if (checkedIn === undefined) for (const note of joiningNotes(folder)) writer.take(note);
    }
    return writer;
  }
}

/** This thread's part in runs: the owner of one, a member of those around it, both, or neither. */
export const membership = new Membership();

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
