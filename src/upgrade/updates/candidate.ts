import type { Direct, Finding } from './findings.js';
import { type Miss, nextStep } from './ladder.js';
import { idOf, type Plan, type Step } from './plan.js';
import type { State } from './search.js';

/** A step that has been run, with what came of it. */
export interface Attempt {
  readonly step: Step;
  readonly state: State;
  /** What newly failed. */
  readonly broken: Finding | undefined;
}

/** One direct dependency in a search: its findings, its plan, and what its steps have done so far. */
export class Candidate {
  plan: Plan | undefined;
  /** The latest step that was run and did not fix it, unless an earlier one ended its findings and broke something. */
  miss: Attempt | undefined;
  /** Why it has no plan, or why its latest step could not be installed. */
  refusal: string | undefined;
  /** An override that does what its fix does. */
  alternative: Step | undefined;
  /** The failures that its fix ends, although no line of it was in their stacks. */
  readonly credits: Finding[] = [];
  /** By key. `hiddenBy` are the failures that came first, and kept the run from getting there. */
  readonly #known = new Map<string, { finding: Finding; hiddenBy: readonly string[] }>();
  readonly #misses = new Map<string, Miss>();
  /** The steps that were tried on suspicion, and did nothing for the failures that were known then. */
  #idle: string[] = [];
  #plannedFor: string | undefined;
  #isFixed = false;

  constructor(readonly direct: Direct) {}

  get findings(): Finding[] {
    return [...this.#known.values()].map(({ finding }) => finding);
  }

  get chains(): (readonly string[])[] {
    return [...new Map(this.findings.map(({ chain }) => [chain.join(), chain])).values()];
  }

  get isOpen(): boolean {
    return this.#known.size > 0 && !this.#isFixed;
  }

  /** A finding in another package beneath it calls for other steps. */
  get needsPlan(): boolean {
    return this.#plannedFor !== JSON.stringify(this.chains);
  }

  get step(): Step | undefined {
    return this.plan && nextStep(this.plan, this.#misses);
  }

  setPlan(answer: Plan | { refused: string }): void {
    this.#plannedFor = JSON.stringify(this.chains);
    if ('refused' in answer) this.refusal = answer.refused;
    else this.plan = answer;
  }

  learn(finding: Finding, hiddenBy: readonly string[]): void {
    const known = this.#known.get(finding.key);
    if (known !== undefined && (known.finding.kind === 'failure' || finding.kind !== 'failure')) return;
    // A removal that turns out to fail was seen already, whatever hid the failure.
    this.#known.set(finding.key, { finding, hiddenBy: known?.hiddenBy ?? hiddenBy });
    if (finding.kind === 'failure') this.#isFixed = false;
  }

  /** Notes what came of a step, and returns whether it is a fix. */
  judge(step: Step, state: State, broken: Finding | undefined): boolean {
    this.#misses.set(idOf(step), broken === undefined ? 'too little' : 'too far');
    this.#isFixed = broken === undefined && this.isEndedIn(state);
    const hasBetterMiss = this.miss?.broken !== undefined && this.isEndedIn(this.miss.state);
    if (!this.#isFixed && !hasBetterMiss) [this.miss, this.refusal] = [{ step, state, broken }, undefined];
    return this.#isFixed;
  }

  /** Moves on from its next step, which was tried on suspicion. */
  pass(miss: Miss): void {
    const id = idOf(this.step as Step);
    this.#misses.set(id, miss);
    if (miss === 'too little') this.#idle.push(id);
  }

  /** For when a failure comes to light, which those steps may end. */
  reconsider(): void {
    for (const id of this.#idle.splice(0)) this.#misses.delete(id);
  }

  /** Moves on from a step that changed nothing, or that could not be installed for this reason. */
  skip(reason: string | undefined): void {
    this.#misses.set(idOf(this.step as Step), reason === undefined ? 'too little' : 'too far');
    this.refusal = reason ?? this.refusal;
  }

  /** Returns its next step, which has ended these failures. */
  takeCredit(failures: readonly Finding[]): Step {
    const step = this.step as Step;
    this.pass('too little');
    this.#idle = [];
    this.credits.push(...failures);
    return step;
  }

  withdraw(): void {
    this.#isFixed = false;
    this.credits.length = 0;
  }

  /** Whether its fix still does what it did. A finding that is new in this state is no fault of the fix. */
  holdsIn(state: State): boolean {
    return this.credits.length > 0
      ? !this.credits.some(({ key }) => hasFinding(state, key))
      : !this.#isFixed || this.isEndedIn(state);
  }

  /** The override that is still to be tried in place of a fix which is a new major. */
  overrideFor(fix: Step): Step | undefined {
    const { majors = [], override } = this.plan ?? {};
    return majors.some((step) => idOf(step) === idOf(fix)) ? override : undefined;
  }

  stayingIn(state: State): Finding[] {
    // A use that the program now survives on the target has a fallback.
    const isSurvived =
      state.hasPassed && state.broken === undefined && this.findings.some(({ kind }) => kind === 'failure');
    const stays = (finding: Finding, hiddenBy: readonly string[]): boolean =>
      !(isSurvived && finding.kind === 'failure') &&
      (hasFinding(state, finding.key) || hiddenBy.some((key) => hasFinding(state, key, 'failure')));
    return [...this.#known.values()].flatMap(({ finding, hiddenBy }) => (stays(finding, hiddenBy) ? finding : []));
  }

  /** Its failures and removals are gone. If it had none of those, at least one warning is. */
  isEndedIn(state: State): boolean {
    const [all, staying] = [this.findings, this.stayingIn(state)];
    if (all.every(({ kind }) => kind === 'warning')) return staying.length < all.length;
    const hasFailed = all.some(({ kind }) => kind === 'failure');
    return (hasFailed && state.hasPassed) || staying.every(({ kind }) => kind === 'warning');
  }
}

export function hasFinding({ findings }: State, key: string, kind?: Finding['kind']): boolean {
  return findings.some((each) => each.key === key && (kind === undefined || each.kind === kind));
}
