// A warning in a hot loop meets the same fate every time. Once the full route has found that its kind alone
// decides it, later ones are dropped here, with nothing allocated.
import type { ParsedRule } from '../rules/rule.js';
import type { RuleList } from '../rules/rule-list.js';
import type { Kind } from '../warning/kind.js';
import { hasOpenScope } from './context.js';
import { processScope } from './scope.js';
import { setup } from './setup.js';

interface Shortcut {
  readonly action: 'ignore' | 'once';
  /** The rules that it was found under. A list never changes, so the same list means the same verdict. */
  readonly codeRules: RuleList;
  readonly startUpRules: RuleList;
}

/** Whether this warning is known to be ignored or a repeat, and nobody would count it. */
export function canDrop(kind: Kind, message: string): boolean {
  const shortcut = kind.shortcut as Shortcut | undefined;
  if (shortcut === undefined || shortcut.codeRules !== processScope.rules || shortcut.startUpRules !== setup.rules)
    return false;
  if (setup.sink !== undefined || hasOpenScope()) return false;
  return shortcut.action === 'ignore' || processScope.repeats.has(kind.name, message);
}

/** Called with the rule that has just dropped a warning outside every scope. */
export function learnShortcut(kind: Kind, rule: ParsedRule): void {
  const { action } = rule;
  if (action !== 'ignore' && action !== 'once') return;
  const [codeRules, startUpRules] = [processScope.rules, setup.rules];
  const isCertain =
    codeRules.isSettledBy(kind, rule) ||
    (codeRules.isSettledBy(kind, undefined) && startUpRules.isSettledBy(kind, rule));
  if (isCertain) kind.shortcut = { action, codeRules, startUpRules } satisfies Shortcut;
}
