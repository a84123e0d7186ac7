// A warning in a hot loop meets the same fate every time. Once the full route has found that its kind alone
// decides it, later ones are dropped here.

import type { ParsedRule } from '../rules/rule.js';
import type { RuleList } from '../rules/rule-list.js';
import type { Callable } from '../runtime/shared-state.js';
import { hasOpenScope } from '../scope/context.js';
import { processScope } from '../scope/scope.js';
import { liveFrames } from '../warning/frames.js';
import type { Kind } from '../warning/kind.js';
import { repeatPlace } from './decide.js';
import { inForce } from './in-force.js';

interface Shortcut {
  readonly action: ParsedRule['action'];
  /** The rules that it was found under. A list never changes, so the same list means the same verdict. */
  readonly codeRules: RuleList;
  readonly startUpRules: RuleList;
}

/** Whether this warning is known to be ignored or a repeat, and nobody would count it. `entry` was called with it. */
export function canDrop(kind: Kind, message: string, entry: Callable): boolean {
  const shortcut = kind.shortcut as Shortcut | undefined;
  if (shortcut === undefined || shortcut.codeRules !== processScope.rules || shortcut.startUpRules !== inForce.rules) {
    return false;
  }
  if (inForce.collector !== undefined || hasOpenScope()) return false;
  const { action } = shortcut;
  if (action === 'ignore') return true;
  if (action === 'once') return processScope.repeats.has(kind.name, message);
  // Frames cost even when they are skipped, and from here there are half as many as on the full route.
  const site = process.emitWarning === entry ? liveFrames(entry, 1)[0] : undefined;
  return site?.role === 'user' && processScope.repeats.has(repeatPlace(action, kind, site), message);
}

/** Called with the rule that has just dropped a warning outside every scope. */
export function learnShortcut(kind: Kind, rule: ParsedRule): void {
  const { action } = rule;
  const [codeRules, startUpRules] = [processScope.rules, inForce.rules];
  const isCertain =
    codeRules.isSettledBy(kind, rule) ||
    (codeRules.isSettledBy(kind, undefined) && startUpRules.isSettledBy(kind, rule));
  if (isCertain) kind.shortcut = { action, codeRules, startUpRules } satisfies Shortcut;
}
