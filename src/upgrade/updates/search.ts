// Searches for the smallest updates that fix a project's findings. It repeats three phases until none has work left:
//   1. Try the next update of each dependency that has a finding, all together.
//   2. Confirm the accepted fixes in a trial of their own.
//   3. For a failure with no package in its stack, try the dependencies that might cause it.
// It installs and runs nothing itself: try-updates.ts supplies that.
import type { Entry } from '../../run/report/entry.js';
import type { Failure } from '../../run/report/upgrade-outcome.js';
import { Candidate, hasFinding } from './candidate.js';
import type { TreeChange } from './dependency-tree.js';
import type { DirectDependency, Finding } from './findings.js';
import type { Plan, Step } from './plan.js';
import { NotTried, Stopped } from './plan.js';

/** A trial runs the command once, or in an upgrade on both Nodes. One extra trial may confirm the fixes at the end. */
export const MAX_TRIALS = 24;

/** The result of running the command with some updates in place, or with none. */
export interface TrialState {
  readonly findings: readonly Finding[];
  /** A new failure on the current Node. If there is one, the target was not tried. */
  readonly broken?: Finding | undefined;
  readonly hasPassed: boolean;
  /** The failures that also occur on the current Node. */
  readonly onBoth?: readonly Failure[];
  /** The warnings that only the target gives. */
  readonly warnings?: readonly Entry[];
  readonly changes?: ReadonlyMap<Step, readonly TreeChange[]>;
  /** The files of the patches that no longer apply after each step. */
  readonly stalePatches?: ReadonlyMap<Step, readonly string[]>;
  /** The file with the output of a trial in which something failed. */
  readonly log?: string | undefined;
}

/** The command was not run, because these steps could not be installed, with the reason, or changed nothing. */
export interface Skipped {
  readonly skipped: ReadonlyMap<Step, string | undefined>;
}

/** What the search needs from the outside. Both methods throw `NotTried` if they cannot give a result. */
export interface Experiments {
  /** Looks up the possible updates of a dependency. Each chain leads to a package that has a finding. */
  plan(direct: DirectDependency, chains: readonly (readonly string[])[]): Promise<Plan>;
  /** Installs these updates in a copy of the project, and runs the command there. */
  trial(steps: readonly Step[]): Promise<TrialState | Skipped>;
}

export interface Conclusion {
  readonly candidates: readonly Candidate[];
  /** In the order in which they were applied. */
  readonly fixes: readonly Step[];
  /** The result of the command with exactly those fixes in place. */
  readonly state: TrialState;
  /** Why the search ended early. */
  readonly stopped: string | undefined;
}

/** `start` is the project without updates. An upgrade passes `wantsWarnings: false`, since only failures and removals matter. */
export function searchUpdates(
  start: TrialState,
  experiments: Experiments,
  { wantsWarnings }: { wantsWarnings: boolean },
): Promise<Conclusion> {
  return new Search(start, experiments, { wantsWarnings }).run();
}

class Search {
  readonly #candidates = new Map<string, Candidate>();
  /** Every failure that has been seen on the target, by its key. */
  readonly #failures = new Map<string, Finding>();
  #fixes: Step[] = [];
  /** The latest trial that had exactly the accepted fixes, and no other updates. */
  #confirmed: { fixes: readonly Step[]; state: TrialState };
  readonly #tried: { steps: readonly Step[]; state: TrialState }[] = [];
  #hasCheckedCopy = false;

  constructor(
    start: TrialState,
    readonly experiments: Experiments,
    { wantsWarnings }: { wantsWarnings: boolean },
  ) {
    this.#confirmed = { fixes: [], state: start };
    this.#recordFindings(start, { wantsWarnings });
  }

  async run(): Promise<Conclusion> {
    let stopped: string | undefined;
    try {
      while (this.#trialCount < MAX_TRIALS && (await this.#round()));
      if (this.#trialCount < MAX_TRIALS) await this.#offerOverrides();
      else stopped = `The search ends after ${MAX_TRIALS} trials. Apply these fixes, and search again.`;
      if (!this.#isConfirmed) await this.#confirm();
    } catch (error) {
      if (!(error instanceof NotTried)) throw error;
      stopped = error.message;
    }
    return { candidates: [...this.#candidates.values()], ...this.#confirmed, stopped };
  }

  /** Makes one round of trials. Returns false when there is nothing left to try. */
  async #round(): Promise<boolean> {
    const unfixed = await this.#withNextStep([...this.#candidates.values()].filter((each) => each.isOpen));
    if (unfixed.length > 0) await this.#tryTogether(unfixed);
    else if (!this.#isConfirmed) await this.#confirm();
    else {
      const suspects = await this.#withNextStep(this.#suspects());
      if (suspects.length === 0) return false;
      await this.#trySuspects(suspects);
    }
    return true;
  }

  async #withNextStep(candidates: readonly Candidate[]): Promise<Candidate[]> {
    for (const candidate of candidates.filter((each) => each.needsPlan)) {
      try {
        candidate.setPlan(await this.experiments.plan(candidate.direct, candidate.chains));
      } catch (error) {
        if (!(error instanceof NotTried) || error instanceof Stopped) throw error;
        candidate.setPlanFailure(error.message);
      }
    }
    return candidates.filter(({ step }) => step !== undefined);
  }

  /**
   * Tries the next step of all these dependencies at once. If something new fails, it splits the batch to find the
   * cause.
   */
  async #tryTogether(batch: readonly Candidate[]): Promise<void> {
    const trial = await this.#tryNextSteps(batch);
    if (trial === undefined) return;
    const broken = await this.#breakageIn(trial.state);
    if (broken !== undefined && batch.length > 1) {
      const blamed = batch.filter(({ direct }) => direct.id === broken.direct?.id);
      const part = blamed.length > 0 ? blamed : batch.slice(batch.length / 2);
      for (const some of [batch.filter((each) => !part.includes(each)), part])
        if (this.#trialCount < MAX_TRIALS) await this.#tryTogether(some);
      return;
    }
    // Save the steps first, because new findings can change a dependency's plan.
    const steps = batch.map(({ step }) => step as Step);
    if (broken === undefined) this.#recordFindings(trial.state);
    for (const [index, candidate] of batch.entries()) {
      if (candidate.judge(steps[index] as Step, trial.state, broken)) this.#accept(steps[index] as Step);
    }
    if (broken === undefined) this.#noteIfConfirmed(trial);
  }

  /**
   * Tries dependencies that are only suspected of a failure. If the failure goes away, it bisects the batch to find the
   * fix.
   */
  async #trySuspects(batch: readonly Candidate[]): Promise<void> {
    const open = batch.filter((candidate) => this.#suspectedOf(candidate).length > 0);
    const trial = open.length === 0 || this.#trialCount >= MAX_TRIALS ? undefined : await this.#tryNextSteps(open);
    if (trial === undefined) return;
    const broken = await this.#breakageIn(trial.state);
    const fixedBy = (candidate: Candidate): Finding[] =>
      this.#suspectedOf(candidate).filter((each) => !hasFinding(trial.state, each.key));
    const [only] = open as [Candidate];

    if (open.length > 1 && (broken !== undefined || open.some((each) => fixedBy(each).length > 0))) {
      await this.#trySuspects(open.slice(0, open.length / 2));
      await this.#trySuspects(open.slice(open.length / 2));
    } else if (broken !== undefined || fixedBy(only).length === 0) {
      for (const candidate of open) candidate.pass(broken ? 'too far' : 'too little');
    } else {
      this.#accept(only.acceptAsFix(fixedBy(only)));
      this.#recordFindings(trial.state);
      this.#noteIfConfirmed(trial);
    }
  }

  /**
   * Tries the accepted fixes alone, without the updates that did not help, so that the advice has been tested as given.
   */
  async #confirm(): Promise<void> {
    const steps = this.#fixes;
    const answer = await this.#trialOf(steps);
    const state = 'skipped' in answer || this.#newFailureIn(answer) !== undefined ? undefined : answer;
    const undone =
      state === undefined
        ? steps.filter((step) => !this.#confirmed.fixes.includes(step)).slice(-1)
        : steps.filter((step) => !this.#candidateOf(step.direct).holdsIn(state));
    // These steps only worked together with an update that has been left out.
    for (const step of undone) this.#candidateOf(step.direct).withdraw();
    this.#fixes =
      state === undefined && undone.length === 0
        ? [...this.#confirmed.fixes]
        : steps.filter((step) => !undone.includes(step));
    if (state === undefined) return;
    this.#recordFindings(state);
    this.#noteIfConfirmed({ steps, state });
  }

  /** For each fix that is a new major version, checks whether an override would work too. */
  async #offerOverrides(): Promise<void> {
    const swaps = new Map(this.#fixes.map((step) => [step, this.#candidateOf(step.direct).overrideFor(step) ?? step]));
    const steps = [...swaps.values()];
    if (steps.every((step) => this.#fixes.includes(step))) return;
    const answer = await this.#trialOf(steps);
    if ('skipped' in answer || answer.broken !== undefined) return;
    if (answer.findings.some(({ kind, key }) => kind === 'failure' && !hasFinding(this.#confirmed.state, key))) return;
    for (const [fix, step] of swaps)
      if (fix !== step && this.#candidateOf(step.direct).holdsIn(answer))
        this.#candidateOf(step.direct).alternative = step;
  }

  /**
   * Tries the accepted fixes plus the batch's next steps. Returns undefined if one could not be installed, or changed
   * nothing.
   */
  async #tryNextSteps(batch: readonly Candidate[]): Promise<{ steps: Step[]; state: TrialState } | undefined> {
    const kept = this.#fixes.filter(({ direct }) => !batch.some((each) => each.direct.id === direct.id));
    const steps = [...kept, ...batch.map(({ step }) => step as Step)];
    const answer = await this.#trialOf(steps);
    if (!('skipped' in answer)) return { steps, state: answer };
    const skipped = batch.filter(({ step }) => answer.skipped.has(step as Step));
    if (skipped.length === 0)
      throw new NotTried([...answer.skipped.values()].find(Boolean) ?? 'An update did not give the same result twice.');
    for (const candidate of skipped) candidate.skip(answer.skipped.get(candidate.step as Step));
    return undefined;
  }

  async #trialOf(trial: readonly Step[]): Promise<TrialState | Skipped> {
    const known = this.#tried.find(({ steps }) => isSameList(steps, trial));
    if (known !== undefined) return known.state;
    const answer = await this.experiments.trial(trial);
    if (!('skipped' in answer)) this.#tried.push({ steps: trial, state: answer });
    return answer;
  }

  /**
   * Returns the new failure in a trial. The first time, it checks that the copy works without updates, before blaming
   * any.
   */
  async #breakageIn(state: TrialState): Promise<Finding | undefined> {
    const broken = this.#newFailureIn(state);
    if (broken === undefined || this.#hasCheckedCopy) return broken;
    this.#hasCheckedCopy = true;
    const withoutUpdates = this.#newFailureIn((await this.#trialOf([])) as TrialState);
    if (withoutUpdates !== undefined)
      throw new NotTried(`The command fails in a copy of the project even without an update: ${withoutUpdates.label}`);
    return broken;
  }

  /**
   * A failure is not new if a fixed one was hiding it. A failure without tests crashed the whole run, so it hid
   * everything.
   */
  #newFailureIn(state: TrialState): Finding | undefined {
    const gone = this.#failuresGoneIn(state);
    const wasHidden = ({ failure }: Finding): boolean =>
      gone.some((each) => each.failure?.tests?.some((test) => failure?.tests?.includes(test)) ?? true);
    return (
      state.broken ??
      state.findings.find((each) => each.kind === 'failure' && !this.#failures.has(each.key) && !wasHidden(each))
    );
  }

  #failuresGoneIn(state: TrialState): Finding[] {
    return [...this.#failures.values()].filter(({ key }) => !hasFinding(state, key, 'failure'));
  }

  /** Gives each finding to its dependency. A new failure makes the steps that did not help worth trying again. */
  #recordFindings(state: TrialState, { wantsWarnings = false } = {}): void {
    const hiddenBy = this.#failuresGoneIn(state).map(({ key }) => key);
    for (const finding of state.findings) {
      const { key, kind, direct } = finding;
      if (direct !== undefined && (kind !== 'warning' || wantsWarnings))
        this.#candidateOf(direct).learn(finding, kind === 'failure' ? hiddenBy : []);
      if (kind !== 'failure' || this.#failures.has(key)) continue;
      this.#failures.set(key, finding);
      for (const candidate of this.#candidates.values()) candidate.reconsider();
    }
  }

  #suspects(): Candidate[] {
    const directs = this.#confirmed.state.findings.flatMap(({ suspects = [] }) => suspects);
    return [...new Set(directs.map((direct) => this.#candidateOf(direct)))];
  }

  #suspectedOf({ direct }: Candidate): Finding[] {
    return this.#confirmed.state.findings.filter(({ suspects = [] }) => suspects.some(({ id }) => id === direct.id));
  }

  #candidateOf(direct: DirectDependency): Candidate {
    const candidate = this.#candidates.get(direct.id) ?? new Candidate(direct);
    this.#candidates.set(direct.id, candidate);
    return candidate;
  }

  #accept(step: Step): void {
    this.#fixes = [...this.#fixes.filter(({ direct }) => direct.id !== step.direct.id), step];
  }

  get #trialCount(): number {
    return this.#tried.length;
  }

  get #isConfirmed(): boolean {
    return isSameList(this.#fixes, this.#confirmed.fixes);
  }

  #noteIfConfirmed({ steps, state }: { steps: readonly Step[]; state: TrialState }): void {
    if (isSameList(steps, this.#fixes)) this.#confirmed = { fixes: steps, state };
  }
}

function isSameList(a: readonly Step[], b: readonly Step[]): boolean {
  return a.length === b.length && a.every((step, index) => step === b[index]);
}
