// `--try-updates` looks for the smallest update of each direct dependency that removes its findings (failures on the
// target Node, and warnings). This file tracks that search for one dependency. A step is one update to try.

import type { DirectDependency, Finding } from './findings.js';
import { idOf, type Plan, type Step } from './plan.js';
import type { TrialState } from './search.js';

/** A step that was tried, with its result. */
export interface Attempt {
  readonly step: Step;
  readonly state: TrialState;
  /** The new failure that it caused, if any. */
  readonly broken: Finding | undefined;
}

/** The search's state for one direct dependency: its findings, its planned steps, and the results so far. */
export class Candidate {
  plan: Plan | undefined;
  /**
   * The most informative step that did not fix it: one that removed the findings but broke something, or else the
   * latest.
   */
  miss: Attempt | undefined;
  /** Why it has no plan, or why its latest step could not be installed. */
  whyNotTried: string | undefined;
  /** The latest step that removed its findings. The search may have stopped before confirming it. */
  lastFix: Step | undefined;
  /** An override that has the same effect as its fix. */
  alternative: Step | undefined;
  /** The failures that its fix removes, although this dependency was not in their stacks. */
  readonly fixedOnSuspicion: Finding[] = [];
  /**
   * Its findings, by key. `hiddenBy` has the earlier failures that had stopped the run before it reached the finding.
   */
  readonly #known = new Map<string, { finding: Finding; hiddenBy: readonly string[] }>();
  readonly #misses = new Map<string, Miss>();
  /** The ids of steps that were tried on suspicion, and fixed none of the failures known at the time. */
  #unhelpful: string[] = [];
  #plannedFor: string | undefined;
  #isFixed = false;
  /**
   * Whether `whyNotTried` is about a small step. That is forgotten once a later step runs, unlike one for a major or
   * an override.
   */
  #isAboutSmallStep = false;

  constructor(readonly direct: DirectDependency) {}

  get findings(): Finding[] {
    return [...this.#known.values()].map(({ finding }) => finding);
  }

  get chains(): (readonly string[])[] {
    return [...new Map(this.findings.map(({ chain }) => [chain.join(), chain])).values()];
  }

  get isOpen(): boolean {
    return this.#known.size > 0 && !this.#isFixed;
  }

  /** Whether it needs a new plan, because a finding has appeared in another of its transitive dependencies. */
  get needsPlan(): boolean {
    return this.#plannedFor !== JSON.stringify(this.chains);
  }

  get step(): Step | undefined {
    return this.plan && nextStep(this.plan, this.#misses);
  }

  setPlan(plan: Plan): void {
    this.#plannedFor = JSON.stringify(this.chains);
    this.plan = plan;
  }

  setPlanFailure(reason: string): void {
    this.#plannedFor = JSON.stringify(this.chains);
    this.whyNotTried = reason;
  }

  learn(finding: Finding, hiddenBy: readonly string[]): void {
    const known = this.#known.get(finding.key);
    if (known !== undefined && (known.finding.kind === 'failure' || finding.kind !== 'failure')) return;
    // A known use of a removed API that now fails keeps its earlier `hiddenBy`.
    this.#known.set(finding.key, { finding, hiddenBy: known?.hiddenBy ?? hiddenBy });
    if (finding.kind === 'failure') [this.#isFixed, this.lastFix] = [false, undefined];
  }

  /** Records the result of a step, and returns whether it is a fix. */
  judge(step: Step, state: TrialState, broken: Finding | undefined): boolean {
    this.#misses.set(idOf(step), broken === undefined ? 'too little' : 'too far');
    this.#isFixed = broken === undefined && this.isFixedIn(state);
    const hasBetterMiss = this.miss?.broken !== undefined && this.isFixedIn(this.miss.state);
    if (!this.#isFixed && !hasBetterMiss) this.miss = { step, state, broken };
    if (this.#isFixed) this.lastFix = step;
    if (this.#isAboutSmallStep) this.whyNotTried = undefined;
    return this.#isFixed;
  }

  /** Records that its next step, which was tried on suspicion, did not help. */
  pass(miss: Miss): void {
    const id = idOf(this.step as Step);
    this.#misses.set(id, miss);
    if (miss === 'too little') this.#unhelpful.push(id);
  }

  /** Makes the steps that did not help eligible again, because a new failure has appeared. */
  reconsider(): void {
    for (const id of this.#unhelpful.splice(0)) this.#misses.delete(id);
  }

  /** Skips its next step, which changed nothing, or could not be installed for this reason. */
  skip(reason: string | undefined): void {
    const step = this.step as Step;
    this.#misses.set(idOf(step), reason === undefined ? 'too little' : 'too far');
    if (reason !== undefined)
      [this.whyNotTried, this.#isAboutSmallStep] = [reason, this.plan?.small.includes(step) === true];
  }

  /** Records that its next step, which was tried on suspicion, fixed these failures. Returns that step. */
  acceptAsFix(failures: readonly Finding[]): Step {
    const step = this.step as Step;
    this.pass('too little');
    this.#unhelpful = [];
    this.fixedOnSuspicion.push(...failures);
    return step;
  }

  withdraw(): void {
    this.#isFixed = false;
    this.lastFix = undefined;
    this.fixedOnSuspicion.length = 0;
  }

  /** Whether its fix still works in this state. A finding that is new in this state does not count against it. */
  holdsIn(state: TrialState): boolean {
    return this.fixedOnSuspicion.length > 0
      ? !this.fixedOnSuspicion.some(({ key }) => hasFinding(state, key))
      : !this.#isFixed || this.isFixedIn(state);
  }

  /** Returns the override to try as an alternative, if the fix is a new major version. */
  overrideFor(fix: Step): Step | undefined {
    const { majors = [], override } = this.plan ?? {};
    return majors.some((step) => idOf(step) === idOf(fix)) ? override : undefined;
  }

  stayingIn(state: TrialState): Finding[] {
    // If the command now passes on the target, any remaining use of the removed API has a fallback.
    const isSurvived =
      state.hasPassed && state.broken === undefined && this.findings.some(({ kind }) => kind === 'failure');
    const stays = (finding: Finding, hiddenBy: readonly string[]): boolean =>
      !(isSurvived && finding.kind === 'failure') &&
      (hasFinding(state, finding.key) || hiddenBy.some((key) => hasFinding(state, key, 'failure')));
    return [...this.#known.values()].flatMap(({ finding, hiddenBy }) => (stays(finding, hiddenBy) ? finding : []));
  }

  /** Whether its failures and uses of removed APIs are gone. If it had only warnings, whether at least one is gone. */
  isFixedIn(state: TrialState): boolean {
    const [all, staying] = [this.findings, this.stayingIn(state)];
    if (all.every(({ kind }) => kind === 'warning')) return staying.length < all.length;
    const hasFailed = all.some(({ kind }) => kind === 'failure');
    return (hasFailed && state.hasPassed) || staying.every(({ kind }) => kind === 'warning');
  }
}

export function hasFinding({ findings }: TrialState, key: string, kind?: Finding['kind']): boolean {
  return findings.some((each) => each.key === key && (kind === undefined || each.kind === kind));
}

/**
 * Why a step is not a fix: `too little` if the findings stayed, and `too far` if it broke something or could not be
 * installed.
 */
export type Miss = 'too little' | 'too far';

/**
 * Picks the next update to try: first the small ones, then the newest major. If that goes too far, it bisects the
 * majors. An override comes last. Steps are identified by their commands, so a new plan does not repeat any.
 */
function nextStep({ small, majors, override }: Plan, misses: ReadonlyMap<string, Miss>): Step | undefined {
  const missOf = (step: Step | undefined): Miss | undefined => step && misses.get(idOf(step));
  const untried = small.find((step) => missOf(step) === undefined);
  if (untried !== undefined) return untried;

  for (
    let [low, high, at] = [0, majors.length - 1, majors.length - 1];
    low <= high;
    at = Math.floor((low + high) / 2)
  ) {
    const miss = missOf(majors[at]);
    if (miss === undefined) return majors[at];
    if (miss === 'too little') low = at + 1;
    else high = at - 1;
  }
  return missOf(override) === undefined ? override : undefined;
}
