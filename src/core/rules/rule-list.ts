import type { Kind } from '../warning/kind.js';
import { hasConditions, matchesConditions, matchesKind, type Subject } from './match.js';
import type { ParsedRule } from './rule.js';

/** The rules that can apply to one kind of warning. */
interface Shortlist {
  readonly kind: Kind;
  /** Those that look at more than the kind, strongest first. */
  readonly conditional: readonly ParsedRule[];
  /** The one that wins when none of those does. */
  readonly otherwise: ParsedRule | undefined;
}

/** Rules in order, weakest first, indexed by kind so that their number does not matter. It never changes. */
export class RuleList {
  static readonly empty: RuleList = new RuleList([]);

  #shortlists: WeakMap<Kind, Shortlist> | undefined;
  #latest: Shortlist | undefined;

  constructor(readonly rules: readonly ParsedRule[]) {}

  /** The last rule that matches. */
  winner(subject: Subject): ParsedRule | undefined {
    if (this.rules.length === 0) return undefined;
    const { kind } = subject;
    const shortlist = this.#latest !== undefined && this.#latest.kind === kind ? this.#latest : this.#shortlist(kind);
    if (shortlist.conditional.length === 0) return shortlist.otherwise;
    return firstMatch(shortlist.conditional, subject) ?? shortlist.otherwise;
  }

  /** Whether every warning of this kind has this winner, whatever its text and origin. */
  isSettledBy(kind: Kind, rule: ParsedRule | undefined): boolean {
    const { conditional, otherwise } = this.#shortlist(kind);
    return conditional.length === 0 && otherwise === rule;
  }

  /** A list with these rules on top. A rule that is added again moves, so adding it in a loop grows nothing. */
  with(added: readonly ParsedRule[]): RuleList {
    return new RuleList([...this.rules.filter((rule) => !added.some((other) => isSame(rule, other))), ...added]);
  }

  #shortlist(kind: Kind): Shortlist {
    this.#shortlists ??= new WeakMap();
    let shortlist = this.#shortlists.get(kind);
    if (shortlist === undefined) {
      const candidates = this.rules.filter((rule) => matchesKind(rule, kind));
      const settled = candidates.findLastIndex((rule) => !hasConditions(rule));
      shortlist = { kind, conditional: candidates.slice(settled + 1).reverse(), otherwise: candidates[settled] };
      this.#shortlists.set(kind, shortlist);
    }
    this.#latest = shortlist;
    return shortlist;
  }
}

function firstMatch(rules: readonly ParsedRule[], subject: Subject): ParsedRule | undefined {
  for (const rule of rules) if (matchesConditions(rule, subject)) return rule;
  return undefined;
}

function isSame(a: ParsedRule, b: ParsedRule): boolean {
  return a.text === b.text && a.category === b.category && a.when === b.when && `${a.message}` === `${b.message}`;
}
