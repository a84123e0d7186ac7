// Picks the next thing to try from the results so far. It installs and runs nothing: try-updates.ts does that.
import type { Failure } from '../../run/report/upgrade-outcome.js';
import { Candidate, hasFinding } from './candidate.js';
import type { TreeChange } from './dependency-tree.js';
import type { Direct, Finding } from './findings.js';
import { NotTried } from './not-tried.js';
import type { Plan, Step } from './plan.js';

/** A trial runs the command once, or in an upgrade on both Nodes. One more may confirm what was found by then. */
export const MAX_TRIALS = 24;

/** What the project does with some updates in place, or with none. */
export interface State {
  readonly findings: readonly Finding[];
  /** What newly fails on today's Node. The target has then not been tried. */
  readonly broken?: Finding | undefined;
  readonly hasPassed: boolean;
  /** What fails on today's Node too. */
  readonly onBoth?: readonly Failure[];
  readonly changes?: ReadonlyMap<Step, readonly TreeChange[]>;
}

/** Nothing was run, since these steps failed, each for its reason, or changed nothing. */
export interface Skipped {
  readonly skipped: ReadonlyMap<Step, string | undefined>;
}

export type Question =
  { readonly plan: Direct; readonly chains: readonly (readonly string[])[] } | { readonly trial: readonly Step[] };
/** `refused` is for a dependency that has no plan, and `stopped` ends the search. */
export type Answer = Plan | State | Skipped | { readonly refused: string } | { readonly stopped: string };

export interface Conclusion {
  readonly candidates: readonly Candidate[];
  /** In the order in which they were applied. */
  readonly fixes: readonly Step[];
  /** What the project does with just those in place. */
  readonly state: State;
  /** Why the search ended early. */
  readonly stopped: string | undefined;
}

type Moves<Result = void> = Generator<Question, Result, Answer>;

/** `wantsWarnings` is false in an upgrade, which has no use for an update that only ends a warning. */
export function nextMove(start: State, wantsWarnings: boolean, answers: readonly Answer[]): Question | Conclusion {
  const moves = new Search(start, wantsWarnings).moves();
  return answers.reduce(
    (_, answer) => ('stopped' in answer ? moves.throw(new NotTried(answer.stopped)) : moves.next(answer)),
    moves.next(),
  ).value;
}

class Search {
  readonly #candidates = new Map<string, Candidate>();
  /** Every failure that has been seen on the target, by its key. */
  readonly #failures = new Map<string, Finding>();
  #fixes: Step[] = [];
  /** The last state that was seen with nothing but fixes in place. */
  #confirmed: { fixes: readonly Step[]; state: State };
  readonly #tried: { steps: readonly Step[]; state: State }[] = [];
  #hasCheckedCopy = false;

  constructor(start: State, wantsWarnings: boolean) {
    this.#confirmed = { fixes: [], state: start };
    this.#learn(start, wantsWarnings);
  }

  *moves(): Moves<Conclusion> {
    let stopped: string | undefined;
    try {
      while (this.#trials < MAX_TRIALS && (yield* this.#round()));
      if (this.#trials < MAX_TRIALS) yield* this.#offerOverrides();
      else stopped = `The search ends after ${MAX_TRIALS} trials. Apply these fixes, and search again.`;
      if (!this.#isConfirmed) yield* this.#confirm();
    } catch (error) {
      if (!(error instanceof NotTried)) throw error;
      stopped = error.message;
    }
    return { candidates: [...this.#candidates.values()], ...this.#confirmed, stopped };
  }

  /** Returns false when there is nothing left to try. */
  *#round(): Moves<boolean> {
    const owners = yield* this.#withSteps([...this.#candidates.values()].filter((each) => each.isOpen));
    if (owners.length > 0) yield* this.#tryTogether(owners);
    else if (!this.#isConfirmed) yield* this.#confirm();
    else {
      const suspects = yield* this.#withSteps(this.#suspects());
      if (suspects.length === 0) return false;
      yield* this.#trySuspects(suspects);
    }
    return true;
  }

  *#withSteps(candidates: readonly Candidate[]): Moves<Candidate[]> {
    for (const candidate of candidates.filter((each) => each.needsPlan))
      candidate.setPlan((yield { plan: candidate.direct, chains: candidate.chains }) as Plan | { refused: string });
    return candidates.filter(({ step }) => step !== undefined);
  }

  /** All take their next step at once, and apart only when something new fails. */
  *#tryTogether(batch: readonly Candidate[]): Moves {
    const trial = yield* this.#run(batch);
    if (trial === undefined) return;
    const broken = yield* this.#brokenIn(trial.state);
    if (broken !== undefined && batch.length > 1) {
      const guilty = batch.filter(({ direct }) => direct.id === broken.direct?.id);
      const part = guilty.length > 0 ? guilty : batch.slice(batch.length / 2);
      for (const some of [batch.filter((each) => !part.includes(each)), part])
        if (this.#trials < MAX_TRIALS) yield* this.#tryTogether(some);
      return;
    }
    // Each is judged on the step that was tried, which a wider plan could change.
    const steps = batch.map(({ step }) => step as Step);
    if (broken === undefined) this.#learn(trial.state, false);
    for (const [index, candidate] of batch.entries()) {
      if (candidate.judge(steps[index] as Step, trial.state, broken)) this.#accept(steps[index] as Step);
    }
    if (broken === undefined) this.#noteIfConfirmed(trial);
  }

  /** For a failure that no package answers for. If it goes away, the batch is halved until it is known who ended it. */
  *#trySuspects(batch: readonly Candidate[]): Moves {
    const open = batch.filter((candidate) => this.#suspectedOf(candidate).length > 0);
    const trial = open.length === 0 || this.#trials >= MAX_TRIALS ? undefined : yield* this.#run(open);
    if (trial === undefined) return;
    const broken = yield* this.#brokenIn(trial.state);
    const endedBy = (candidate: Candidate): Finding[] =>
      this.#suspectedOf(candidate).filter((each) => !hasFinding(trial.state, each.key));
    const [only] = open as [Candidate];

    if (open.length > 1 && (broken !== undefined || open.some((each) => endedBy(each).length > 0))) {
      yield* this.#trySuspects(open.slice(0, open.length / 2));
      yield* this.#trySuspects(open.slice(open.length / 2));
    } else if (broken !== undefined || endedBy(only).length === 0) {
      for (const candidate of open) candidate.pass(broken ? 'too far' : 'too little');
    } else {
      this.#accept(only.takeCredit(endedBy(only)));
      this.#learn(trial.state, false);
      this.#noteIfConfirmed(trial);
    }
  }

  /** The advice is a state that has been tried, without the updates that did not help. */
  *#confirm(): Moves {
    const steps = this.#fixes;
    const answer = yield* this.#ask(steps);
    const state = 'skipped' in answer || this.#newFailureIn(answer) !== undefined ? undefined : answer;
    const undone =
      state === undefined
        ? steps.filter((step) => !this.#confirmed.fixes.includes(step)).slice(-1)
        : steps.filter((step) => !this.#candidateOf(step.direct).holdsIn(state));
    // Such a step helped only together with another, which did not.
    for (const step of undone) this.#candidateOf(step.direct).withdraw();
    this.#fixes =
      state === undefined && undone.length === 0
        ? [...this.#confirmed.fixes]
        : steps.filter((step) => !undone.includes(step));
    if (state === undefined) return;
    this.#learn(state, false);
    this.#noteIfConfirmed({ steps, state });
  }

  /** Beside a new major, an override that does as much is worth knowing of. */
  *#offerOverrides(): Moves {
    const swaps = new Map(this.#fixes.map((step) => [step, this.#candidateOf(step.direct).overrideFor(step) ?? step]));
    const steps = [...swaps.values()];
    if (steps.every((step) => this.#fixes.includes(step))) return;
    const answer = yield* this.#ask(steps);
    if ('skipped' in answer || answer.broken !== undefined) return;
    if (answer.findings.some(({ kind, key }) => kind === 'failure' && !hasFinding(this.#confirmed.state, key))) return;
    for (const [fix, step] of swaps)
      if (fix !== step && this.#candidateOf(step.direct).holdsIn(answer))
        this.#candidateOf(step.direct).alternative = step;
  }

  /** Tries the fixes with the batch's next steps. Undefined if some of those could not be installed, or changed nothing. */
  *#run(batch: readonly Candidate[]): Moves<{ steps: Step[]; state: State } | undefined> {
    const kept = this.#fixes.filter(({ direct }) => !batch.some((each) => each.direct.id === direct.id));
    const steps = [...kept, ...batch.map(({ step }) => step as Step)];
    const answer = yield* this.#ask(steps);
    if (!('skipped' in answer)) return { steps, state: answer };
    const skipped = batch.filter(({ step }) => answer.skipped.has(step as Step));
    if (skipped.length === 0)
      throw new NotTried([...answer.skipped.values()].find(Boolean) ?? 'An update did not give the same result twice.');
    for (const candidate of skipped) candidate.skip(answer.skipped.get(candidate.step as Step));
    return undefined;
  }

  *#ask(trial: readonly Step[]): Moves<State | Skipped> {
    const known = this.#tried.find(({ steps }) => isSameList(steps, trial));
    if (known !== undefined) return known.state;
    const answer = (yield { trial }) as State | Skipped;
    if (!('skipped' in answer)) this.#tried.push({ steps: trial, state: answer });
    return answer;
  }

  /** Before an update is blamed for a failure, the copy has to do without it what the project does. */
  *#brokenIn(state: State): Moves<Finding | undefined> {
    const broken = this.#newFailureIn(state);
    if (broken === undefined || this.#hasCheckedCopy) return broken;
    this.#hasCheckedCopy = true;
    const asItIs = this.#newFailureIn((yield* this.#ask([])) as State);
    if (asItIs !== undefined)
      throw new NotTried(`The command fails in a copy of the project even without an update: ${asItIs.label}`);
    return broken;
  }

  /** A failure that an earlier one only hid is not new. One without tests has ended the whole run. */
  #newFailureIn(state: State): Finding | undefined {
    const gone = this.#failuresGoneIn(state);
    const wasHidden = ({ failure }: Finding): boolean =>
      gone.some((each) => each.failure?.tests?.some((test) => failure?.tests?.includes(test)) ?? true);
    return (
      state.broken ??
      state.findings.find((each) => each.kind === 'failure' && !this.#failures.has(each.key) && !wasHidden(each))
    );
  }

  #failuresGoneIn(state: State): Finding[] {
    return [...this.#failures.values()].filter(({ key }) => !hasFinding(state, key, 'failure'));
  }

  #learn(state: State, takesWarnings: boolean): void {
    const hiddenBy = this.#failuresGoneIn(state).map(({ key }) => key);
    for (const finding of state.findings) {
      const { key, kind, direct } = finding;
      if (direct !== undefined && (kind !== 'warning' || takesWarnings))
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

  #candidateOf(direct: Direct): Candidate {
    const candidate = this.#candidates.get(direct.id) ?? new Candidate(direct);
    this.#candidates.set(direct.id, candidate);
    return candidate;
  }

  #accept(step: Step): void {
    this.#fixes = [...this.#fixes.filter(({ direct }) => direct.id !== step.direct.id), step];
  }

  get #trials(): number {
    return this.#tried.length;
  }

  get #isConfirmed(): boolean {
    return isSameList(this.#fixes, this.#confirmed.fixes);
  }

  #noteIfConfirmed({ steps, state }: { steps: readonly Step[]; state: State }): void {
    if (isSameList(steps, this.#fixes)) this.#confirmed = { fixes: steps, state };
  }
}

function isSameList(a: readonly Step[], b: readonly Step[]): boolean {
  return a.length === b.length && a.every((step, index) => step === b[index]);
}
