import { inForce, type WarningCollector } from '../decide/in-force.js';
import { isVisible } from '../report/entry.js';
import { entryMaker } from '../report/entry-maker.js';
import { matches } from '../rules/match.js';
import type { ParsedRule } from '../rules/rule.js';
import { RuleList } from '../rules/rule-list.js';
import type { Membership } from '../settings/inherited.js';
import type { Emission } from '../warning/emission.js';
import type { Outcome } from '../warning/outcome.js';
import type { Fact, NoteTaker } from './ledger.js';

/** Takes this thread's warnings down for the run, whether the run is owned here or by a process above. */
export class Collector implements WarningCollector {
  readonly #makeEntry: ReturnType<typeof entryMaker>;
  #unused: RuleList;

  constructor(
    readonly notes: NoteTaker,
    readonly run: Omit<Membership, 'folder'>,
  ) {
    this.#makeEntry = entryMaker(run.root);
    this.#unused = new RuleList(run.wantsEverything ? ignoreRules(inForce.rules.rules) : []);
  }

  get isCollecting(): boolean {
    return this.run.isCollecting && this.notes.isReachable;
  }

  add(emission: Emission, outcome: Outcome, owner: string | undefined): void {
    if (!this.notes.isReachable) return;
    this.#noteUsedRules(emission);
    if (!this.run.wantsEverything && !isVisible({ outcome })) return;
    this.notes.take({ entry: this.#makeEntry(emission, outcome, owner) });
  }

  fail(failure: string): boolean {
    this.notes.take({ failure });
    return this.notes.isReachable;
  }

  state(fact: Fact): void {
    this.notes.take({ fact });
  }

  /** A rule counts as used when it matches, even if a stronger one wins. */
  #noteUsedRules(emission: Emission): void {
    if (this.#unused.winner(emission) === undefined) return;
    const used = this.#unused.rules.filter((rule) => matches(rule, emission));
    for (const rule of used) this.notes.take({ usedRule: rule.text });
    this.#unused = new RuleList(this.#unused.rules.filter((rule) => !used.includes(rule)));
  }
}

export function ignoreRules(rules: readonly ParsedRule[]): ParsedRule[] {
  return rules.filter((rule) => rule.action === 'ignore');
}
