import { projectRoot } from '../../base/runtime/root.js';
import { linesOf } from '../warning/blame/origin.js';
import type { Place } from '../warning/place.js';
import { matchesLineAndWhen, matchesModule, matchesText, type RuleOrigin, rootOf, type Subject } from './match.js';
import type { ParsedRule } from './rule.js';

const MAX_SITES = 5000;

/** The rules whose module field may match the warnings from one call site, highest priority first. */
interface SiteRules {
  /** Rules whose module field is known to match, from the call site and the direct blame alone. */
  readonly certain: readonly ParsedRule[];
  /** All rules from the first one that depends on the final blame, which is costly because it may read source files. */
  readonly rest: readonly ParsedRule[];
}

/** Matches rules, highest priority first, and caches the result of their module fields for each call site. */
export class SiteIndex {
  readonly #bySite = new Map<string, SiteRules>();
  readonly #byBlame = new Map<string, readonly ParsedRule[]>();

  constructor(readonly rules: readonly ParsedRule[]) {}

  firstMatch(subject: Subject): ParsedRule | undefined {
    // Finding the origin needs a stack trace, so that waits until a rule with a module matches the text.
    let passed = 0;
    for (const rule of this.rules) {
      if (matchesText(rule, subject)) {
        if (rule.module !== undefined) return this.#firstMatchAtSite(subject, passed);
        if (matchesLineAndWhen(rule, subject)) return rule;
      }
      passed++;
    }
    return undefined;
  }

  #firstMatchAtSite(subject: Subject, passed: number): ParsedRule | undefined {
    const { origin } = subject;
    const isMatch = (rule: ParsedRule): boolean => matchesText(rule, subject) && matchesLineAndWhen(rule, subject);
    const siteKey = `${passed}\0${projectRoot()}\0${origin.emittingPackage?.name}\0${keyOf(origin.site)}\0${keyOf(origin.directBlame)}`;
    const { certain, rest } = remembered(this.#bySite, siteKey, () => rulesAtSite(this.rules.slice(passed), origin));
    const winner = certain.find(isMatch);
    if (winner !== undefined || rest.length === 0) return winner;

    const blameKey = `${siteKey}\0${keyOf(origin.blame)}\0${origin.isBlameFromSource}`;
    return remembered(this.#byBlame, blameKey, () => rest.filter((rule) => allows(rule, origin))).find(isMatch);
  }
}

function rulesAtSite(rules: readonly ParsedRule[], { site, directBlame, emittingPackage }: RuleOrigin): SiteRules {
  const withoutBlame = { site, directBlame, emittingPackage, blame: undefined, isBlameFromSource: false };
  const certain: ParsedRule[] = [];
  for (const [index, rule] of rules.entries()) {
    if (allows(rule, withoutBlame)) certain.push(rule);
    else if (rule.module?.type === 'name' || rule.module?.type === 'regex')
      return { certain, rest: rules.slice(index) };
  }
  return { certain, rest: [] };
}

function allows(rule: ParsedRule, origin: RuleOrigin): boolean {
  return rule.module === undefined || matchesModule(rule.module, rule, origin, rootOf(rule));
}

/** Returns a cache key with everything about a place that a module field can match. */
function keyOf(place: Place | undefined): string {
  let key = String(place?.package);
  for (const { filename, lineno } of linesOf(place)) key += `\n${filename}:${lineno}`;
  return key;
}

function remembered<Value>(known: Map<string, Value>, key: string, compute: () => Value): Value {
  let value = known.get(key);
  if (value === undefined) {
    if (known.size >= MAX_SITES) known.clear();
    value = compute();
    known.set(key, value);
  }
  return value;
}
