import { inForce, type WarningCollector } from '../core/decide/in-force.js';
import { matches } from '../core/rules/match.js';
import type { ParsedRule } from '../core/rules/rule.js';
import { RuleList } from '../core/rules/rule-list.js';
import type { Emission } from '../core/warning/emission.js';
import type { Outcome } from '../core/warning/outcome.js';
import type { RunTerms } from '../settings/inherited.js';
import { isVisible } from './report/entry.js';
import { entryMaker } from './report/entry-maker.js';
import type { Note, NoteTaker } from './run-results.js';

/** A run that this thread reports to. */
export interface RunTarget {
  readonly notes: NoteTaker;
  readonly terms: Pick<RunTerms, 'root' | 'startedAt' | 'wantsEverything' | 'isAudit'>;
}

/**
 * Reports this thread's warnings directly to every run that it is in, so that an outer run does not rely on an inner
 * one.
 */
export class Collector implements WarningCollector {
  readonly #targets: readonly (RunTarget & { makeEntry: ReturnType<typeof entryMaker> })[];
  readonly #hidesWarnings: boolean;
  #unused: RuleList;
  #hasSeenWarning = false;

  /** The innermost run comes first. */
  constructor(
    targets: readonly RunTarget[],
    hidesWarnings: boolean,
    readonly hasStderrOfRun: boolean,
  ) {
    this.#targets = targets.map((target) => ({
      ...target,
      makeEntry: entryMaker(target.terms.root, target.terms.startedAt),
    }));
    this.#hidesWarnings = hidesWarnings;
    const wantsEverything = targets.some(({ terms }) => terms.wantsEverything);
    this.#unused = new RuleList(wantsEverything ? ignoreRules(inForce.rules.rules) : []);
  }

  get isCollecting(): boolean {
    return this.#hidesWarnings && this.#isReachable;
  }

  get #isReachable(): boolean {
    return this.#targets.every(({ notes }) => notes.isReachable);
  }

  add(emission: Emission, outcome: Outcome, testName: string | undefined, isGatedRepeat = false): void {
    const { auditShare } = emission;
    if (auditShare !== 'only' && !this.#hasSeenWarning) this.record({ fact: 'saw a warning' });
    this.#hasSeenWarning ||= auditShare !== 'only';
    this.#noteUsedRules(emission);
    for (const { notes, terms, makeEntry } of this.#targets) {
      const isWanted = isGatedRepeat || terms.wantsEverything || isVisible({ outcome });
      if (!isWanted || (auditShare === 'only' && !terms.isAudit)) continue;
      const entry = makeEntry(emission, outcome, testName);
      const share = terms.isAudit ? auditShare : undefined;
      notes.take({
        entry: isGatedRepeat || share ? { ...entry, gated: isGatedRepeat || undefined, auditShare: share } : entry,
      });
    }
  }

  noteMark(mark: string, isUsed: boolean): void {
    for (const { notes, terms } of this.#targets) if (terms.wantsEverything) notes.take({ fact: 'mark', mark, isUsed });
  }

  fail(failure: string): boolean {
    this.record({ failure });
    return this.#isReachable;
  }

  miss(cause: string): void {
    this.record({ fact: 'incomplete', cause });
  }

  record(note: Note): void {
    for (const { notes } of this.#targets) notes.take(note);
  }

  /** Records each `ignore` rule that matches for the first time. A rule counts as used even if a later rule wins. */
  #noteUsedRules(emission: Emission): void {
    if (this.#unused.winner(emission) === undefined) return;
    const used = this.#unused.rules.filter((rule) => matches(rule, emission));
    for (const rule of used) this.record({ usedRule: rule.text });
    this.#unused = new RuleList(this.#unused.rules.filter((rule) => !used.includes(rule)));
  }
}

export function ignoreRules(rules: readonly ParsedRule[]): ParsedRule[] {
  return rules.filter((rule) => rule.action === 'ignore');
}
