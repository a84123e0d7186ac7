import { types } from 'node:util';
import { quote } from '../../base/text/printable.js';
import { reasonOf } from '../../base/text/usage-error.js';
import { likelyMistakeNotice } from '../rules/likely-mistakes.js';
import { parseRule } from '../rules/parse.js';
import type { ParsedRule } from '../rules/rule.js';
import { RuleList } from '../rules/rule-list.js';
import { notice, noticeSoon } from '../sources/notice.js';

const MAX_CACHED = 500;

/** Parsed rules by their text, because a server may pass the same string on every request. */
const parsed = new Map<string, ParsedRule>();
let latest = { rules: '', source: '', list: RuleList.empty };
const safeWhens = new WeakMap<object, ParsedRule['when']>();

/** Parses one rule or a list, and throws before any takes effect. `source` names the function that received them. */
export function parseCodeRules(rules: unknown, source: string): ParsedRule[] {
  return [rules].flat(2).map((rule) => {
    const key = typeof rule === 'string' ? source + rule : undefined;
    const known = key === undefined ? undefined : parsed.get(key);
    if (known !== undefined) return known;

    const fresh = withSafeWhen(parseRule(rule, source, 'regex'));
    const mistake = likelyMistakeNotice(fresh);
    if (mistake !== undefined) notice(mistake);
    if (key !== undefined && parsed.size < MAX_CACHED) parsed.set(key, fresh);
    return fresh;
  });
}

/** Parses rules into a `RuleList`. Passing the same string twice in a row returns the same list, with its caches. */
export function parseRuleList(rules: unknown, source: string): RuleList {
  if (rules === latest.rules && source === latest.source) return latest.list;
  const list = RuleList.empty.with(parseCodeRules(rules, source));
  if (typeof rules === 'string') latest = { rules, source, list };
  return list;
}

/** Wraps the rule's `when` predicate. If it throws, the rule does not match, and lower-priority rules are tried. */
export function withSafeWhen(rule: ParsedRule): ParsedRule {
  const { when } = rule;
  if (when === undefined) return rule;
  if (!safeWhens.has(when)) {
    safeWhens.set(when, (warning) => {
      try {
        const answer: unknown = when(warning);
        if (!types.isPromise(answer)) return Boolean(answer);
        answer.catch(() => {});
        throw new TypeError('It returned a promise, and has to answer at once.');
      } catch (error) {
        noticeSoon(`The "when" of the rule ${quote(rule.text)} threw, so the rule was skipped: ${reasonOf(error)}`);
        return false;
      }
    });
  }
  return { ...rule, when: safeWhens.get(when) };
}
