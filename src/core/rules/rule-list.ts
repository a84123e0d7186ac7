import type { Kind } from '../warning/kind.js';
import { hasConditions, matchesKind, type Subject } from './match.js';
import type { ParsedRule } from './rule.js';
import { SiteIndex } from './site-index.js';

/** The rules that can apply to one kind of warning. */
interface Shortlist {
  readonly kind: Kind;
  /** The rules with further conditions, such as a message or a module, highest priority first. */
  readonly conditional: SiteIndex;
  /** The rule that wins if none of those matches. */
  readonly otherwise: ParsedRule | undefined;
}

/** An immutable list of rules, lowest priority first. It is indexed by kind and call site, so long lists stay fast. */
export class RuleList {
  static readonly empty: RuleList = new RuleList([]);

  #shortlists: WeakMap<Kind, Shortlist> | undefined;
  #latest: Shortlist | undefined;

  constructor(readonly rules: readonly ParsedRule[]) {}

  /** Returns the last rule that matches. */
  winner(subject: Subject): ParsedRule | undefined {
    if (this.rules.length === 0) return undefined;
    const { kind } = subject;
    const shortlist = this.#latest !== undefined && this.#latest.kind === kind ? this.#latest : this.#shortlist(kind);
    if (shortlist.conditional.rules.length === 0) return shortlist.otherwise;
    return shortlist.conditional.firstMatch(subject) ?? shortlist.otherwise;
  }

  /** Whether `rule` wins for every warning of this kind, whatever its text and origin. */
  isSettledBy(kind: Kind, rule: ParsedRule | undefined): boolean {
    const { conditional, otherwise } = this.#shortlist(kind);
    return conditional.rules.length === 0 && otherwise === rule;
  }

  /**
   * Returns a new list with these rules added last. A duplicate moves to the end, so adding in a loop does not grow it.
   */
  with(added: readonly ParsedRule[]): RuleList {
    return new RuleList([...this.rules.filter((rule) => !added.some((other) => isSame(rule, other))), ...added]);
  }

  #shortlist(kind: Kind): Shortlist {
    this.#shortlists ??= new WeakMap();
    let shortlist = this.#shortlists.get(kind);
    if (shortlist === undefined) {
      const candidates = this.rules.filter((rule) => matchesKind(rule, kind));
      const settled = candidates.findLastIndex((rule) => !hasConditions(rule));
      shortlist = {
        kind,
        conditional: new SiteIndex(candidates.slice(settled + 1).reverse()),
        otherwise: candidates[settled],
      };
      this.#shortlists.set(kind, shortlist);
    }
    this.#latest = shortlist;
    return shortlist;
  }
}

function isSame(a: ParsedRule, b: ParsedRule): boolean {
  return a.text === b.text && a.category === b.category && a.when === b.when && `${a.message}` === `${b.message}`;
}
