// Finds the smallest update that fixes each dependency. All are tried together, and apart only when something new fails.
import type { Change, Update } from '../../run/report/upgrade-outcome.js';
import type { Direct, Finding } from './findings.js';
import { NotTried } from './not-tried.js';
import type { Plan, Step } from './steps.js';
import type { Trial } from './trials.js';

export interface Laboratory {
  versionOf(direct: Direct): string;
  plan(direct: Direct, chain: readonly string[]): Promise<Plan>;
  run(steps: readonly Step[]): Promise<Trial>;
  commandOf(step: Step): string;
}

type Ran = Trial & { skipped?: undefined };
type Outcome = Pick<Update, 'result'> & Partial<Update>;

/** A finding, with the failures that came before it and kept the run from getting there. */
interface Known extends Finding {
  readonly hiddenBy: readonly string[];
}

interface Candidate {
  readonly direct: Direct;
  plan?: Plan;
  /** Those that have yet to be tried. */
  steps: Step[];
  outcome?: Outcome;
}

export class Search {
  readonly #known = new Map<string, Known>();
  /** The tests of each known failure. One without any ended the run. */
  readonly #tests: Map<string, readonly string[] | undefined>;
  readonly #candidates = new Map<string, Candidate>();
  /** In the order in which they were applied. */
  readonly #fixes: Step[] = [];
  #lastTried: readonly Step[] = [];
  #hasCheckedCopy = false;

  constructor(
    readonly laboratory: Laboratory,
    findings: readonly Finding[],
    tests: Ran['tests'],
    /** An upgrade has no use for updates that only end a warning. */
    readonly wantsWarnings: boolean,
  ) {
    this.#tests = new Map(tests);
    for (const finding of findings) this.#learn(finding, []);
  }

  /** Those that fix something come first, in the order of their commands. */
  async run(): Promise<Update[]> {
    try {
      for (let open = await this.#open(); open.length > 0; open = await this.#open()) await this.#tryTogether(open);
      await this.#confirm();
    } catch (error) {
      if (!(error instanceof NotTried)) throw error;
      const isConfirmed = this.#isConfirmed();
      for (const candidate of this.#candidates.values()) {
        const isSettled =
          candidate.outcome?.result === 'fixes'
            ? isConfirmed
            : candidate.plan !== undefined && candidate.steps.length === 0;
        if (!isSettled) candidate.outcome = { result: 'not-tried', reason: error.message };
      }
    }
    const rank = ({ direct }: Candidate): number =>
      this.#fixes.findIndex((step) => step.direct === direct) + 1 || Infinity;
    return [...this.#candidates.values()]
      .sort((a, b) => rank(a) - rank(b) || 0)
      .map((candidate) => this.#updateOf(candidate));
  }

  #learn(finding: Finding, hiddenBy: readonly string[]): void {
    const { key, kind, direct } = finding;
    if (this.#known.has(key) || (kind === 'warning' && !this.wantsWarnings)) return;
    this.#known.set(key, { ...finding, hiddenBy });
    if (direct !== undefined && !this.#candidates.has(direct.id))
      this.#candidates.set(direct.id, { direct, steps: [] });
  }

  #findingsOf({ id }: Direct): Known[] {
    return [...this.#known.values()].filter(({ direct }) => direct?.id === id);
  }

  /** The dependencies that still have a step to try. */
  async #open(): Promise<Candidate[]> {
    for (const candidate of this.#candidates.values()) {
      if (candidate.plan !== undefined) continue;
      const chain = new Set([
        candidate.direct.name,
        ...this.#findingsOf(candidate.direct).flatMap((finding) => finding.chain),
      ]);
      candidate.plan = await this.laboratory.plan(candidate.direct, [...chain]).catch((error: unknown) => {
        if (!(error instanceof NotTried)) throw error;
        candidate.outcome = { result: 'not-tried', reason: error.message };
        return { steps: [], isNewest: false };
      });
      candidate.steps = [...candidate.plan.steps];
    }
    return [...this.#candidates.values()].filter(({ steps }) => steps.length > 0);
  }

  async #tryTogether(batch: readonly Candidate[]): Promise<void> {
    const steps = [...this.#fixes, ...batch.map((candidate) => candidate.steps[0] as Step)];
    const trial = await this.laboratory.run(steps);
    if (trial.skipped !== undefined) {
      const skipped = batch.filter((candidate) => trial.skipped.has(candidate.steps[0] as Step));
      if (skipped.length === 0)
        throw new NotTried(
          [...trial.skipped.values()].find(Boolean) ?? 'An update did not give the same result twice.',
        );
      for (const candidate of skipped) {
        const reason = trial.skipped.get(candidate.steps.shift() as Step);
        if (reason !== undefined && candidate.outcome?.result !== 'fixes-but-fails')
          candidate.outcome = { result: 'not-tried', reason };
      }
      return;
    }

    const broken = this.#newFailureIn(trial, steps);
    if (broken !== undefined) await this.#checkCopy();
    if (broken !== undefined && batch.length > 1) {
      const suspects = batch.filter(({ direct }) => direct.id === broken.direct?.id);
      const part = suspects.length > 0 ? suspects : batch.slice(batch.length / 2);
      await this.#tryTogether(batch.filter((candidate) => !part.includes(candidate)));
      await this.#tryTogether(part);
      return;
    }
    if (broken === undefined) {
      this.#lastTried = steps;
      const gone = this.#failuresGoneIn(trial);
      for (const finding of trial.findings) {
        if (!this.#tests.has(finding.key) && finding.kind === 'failure')
          this.#tests.set(finding.key, trial.tests.get(finding.key));
        if (finding.kind !== 'warning') this.#learn(finding, finding.kind === 'failure' ? gone : []);
      }
    }
    for (const candidate of batch) this.#judge(candidate, trial, broken);
  }

  /** A failure elsewhere that an earlier one only hid is not new. */
  #newFailureIn(trial: Ran, steps: readonly Step[]): Finding | undefined {
    const gone = this.#failuresGoneIn(trial).map((key) => this.#tests.get(key));
    const wasHidden = ({ key, direct }: Finding): boolean =>
      !steps.some((step) => step.direct.id === direct?.id) &&
      gone.some((tests) => tests === undefined || tests.some((test) => trial.tests.get(key)?.includes(test)));
    return (
      trial.broken ??
      trial.findings.find(
        (finding) => finding.kind === 'failure' && !this.#known.has(finding.key) && !wasHidden(finding),
      )
    );
  }

  #failuresGoneIn({ tests }: Ran): string[] {
    return [...this.#tests.keys()].filter((key) => !tests.has(key));
  }

  #judge(candidate: Candidate, trial: Ran, broken: Finding | undefined): void {
    const step = candidate.steps.shift() as Step;
    const { gone, stay, isFixed } = this.#effectOn(candidate.direct, trial);
    const changes = trial.changes.get(step) ?? [];
    const isOwn = (change: Change): boolean => change.package === candidate.direct.name;
    const tried = {
      command: this.laboratory.commandOf(step),
      to: changes.find(isOwn)?.to,
      changed: changes.filter((change) => !isOwn(change)),
      gone,
      stay,
    };
    if (isFixed && broken === undefined) {
      candidate.outcome = { ...tried, result: 'fixes' };
      candidate.steps = [];
      this.#fixes.push(step);
    } else if (candidate.outcome?.result !== 'fixes-but-fails') {
      candidate.outcome = isFixed
        ? { ...tried, result: 'fixes-but-fails', reason: broken?.label }
        : { ...tried, result: 'no-effect' };
    }
  }

  #effectOn(direct: Direct, { findings, tests, broken }: Ran): { gone: string[]; stay: string[]; isFixed: boolean } {
    const own = this.#findingsOf(direct);
    const stay = own.filter(
      ({ key, hiddenBy }) => findings.some((each) => each.key === key) || hiddenBy.some((each) => tests.has(each)),
    );
    const gone = own.filter((finding) => !stay.includes(finding));
    const blocking = own.filter(({ kind }) => kind !== 'warning');
    // A use that the program now survives on the target has a fallback.
    const isSurvived = broken === undefined && tests.size === 0 && own.some(({ key }) => this.#tests.has(key));
    const isFixed =
      blocking.length === 0 ? gone.length > 0 : isSurvived || blocking.every((finding) => gone.includes(finding));
    const labelsOf = (some: readonly Finding[]): string[] => [...new Set(some.map(({ label }) => label))];
    return {
      gone: labelsOf(
        isSurvived ? own.filter((finding) => gone.includes(finding) || this.#tests.has(finding.key)) : gone,
      ),
      stay: labelsOf(isSurvived ? stay.filter(({ key }) => !this.#tests.has(key)) : stay),
      isFixed,
    };
  }

  /** Before an update is blamed for a failure, the copy has to do without it what the project does. */
  async #checkCopy(): Promise<void> {
    if (this.#hasCheckedCopy) return;
    this.#hasCheckedCopy = true;
    const trial = (await this.laboratory.run([])) as Ran;
    const broken = this.#newFailureIn(trial, []);
    if (broken !== undefined)
      throw new NotTried(`The command fails in a copy of the project even without an update: ${broken.label}`);
  }

  #isConfirmed(): boolean {
    return (
      this.#fixes.length === 0 ||
      (this.#lastTried.length === this.#fixes.length && this.#fixes.every((step) => this.#lastTried.includes(step)))
    );
  }

  /** The advice is a state that has been tried, without the updates that did not help. */
  async #confirm(): Promise<void> {
    if (this.#isConfirmed()) return;
    const trial = await this.laboratory.run(this.#fixes);
    const holds =
      trial.skipped === undefined &&
      this.#newFailureIn(trial, this.#fixes) === undefined &&
      this.#fixes.every(({ direct }) => this.#effectOn(direct, trial).isFixed);
    if (!holds) throw new NotTried('Its update helped only together with others, which did not.');
    this.#lastTried = this.#fixes;
  }

  #updateOf({ direct, plan, outcome }: Candidate): Update {
    const from = this.laboratory.versionOf(direct);
    const { result = plan?.isNewest ? 'newest' : 'no-effect', to = from, ...rest } = outcome ?? {};
    const stay = [...new Set(this.#findingsOf(direct).map(({ label }) => label))];
    const remarks =
      result === 'fixes'
        ? {}
        : { deprecated: plan?.deprecated, passedOver: plan?.passedOver, overridden: plan?.overridden };
    const ownLines = [...new Set(this.#findingsOf(direct).flatMap(({ ownLine }) => ownLine ?? []))];
    const own = ownLines.length > 0 && { ownLines };
    return { package: direct.name, from, to, result, changed: [], gone: [], stay, ...own, ...rest, ...remarks };
  }
}
