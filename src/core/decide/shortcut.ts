// A fast path for warnings in hot loops. Once `route()` has found that a rule drops a warning based on its type and
// code alone, later warnings of that kind are dropped here, without building an object or a full stack.

import type { ParsedRule } from '../rules/rule.js';
import type { RuleList } from '../rules/rule-list.js';
import { hasOpenScope } from '../scope/context.js';
import { processScope } from '../scope/scope.js';
import type { Kind } from '../warning/kind.js';
import { type Frame, framesOf } from '../warning/stack/frames.js';
import { repeatPlace } from './decide.js';
import { inForce } from './in-force.js';

interface Shortcut {
  readonly action: ParsedRule['action'];
  /** The rule lists that the shortcut is valid for. They are immutable, so comparing identity is enough. */
  readonly codeRules: RuleList;
  readonly startUpRules: RuleList;
  /** Caches the repeat key of the last call site. */
  latest?: { readonly site: Frame; readonly place: string };
}

/**
 * Whether the warning is known to be ignored or a repeat, and nothing is counting warnings. Returns 'by site' if that
 * depends on the call site. The caller then captures one frame, which is cheaper there, and calls `isRepeatAt`.
 */
export function canDrop(kind: Kind, message: string): boolean | 'by site' {
  const shortcut = kind.shortcut as Shortcut | undefined;
  if (shortcut === undefined || shortcut.codeRules !== processScope.rules || shortcut.startUpRules !== inForce.rules) {
    return false;
  }
  if (inForce.collector !== undefined || hasOpenScope()) return false;
  const { action } = shortcut;
  if (action === 'ignore') return true;
  return action === 'once' ? processScope.repeats.has(kind.name, message) : 'by site';
}

/** Whether every warning of this kind is ignored, so that the caller need not format its message. */
export function isIgnoredKind(kind: Kind): boolean {
  return (kind.shortcut as Shortcut | undefined)?.action === 'ignore' && canDrop(kind, '') === true;
}

export function isRepeatAt(sites: readonly NodeJS.CallSite[], kind: Kind, message: string): boolean {
  const site = framesOf(sites)[0];
  if (site?.role !== 'user') return false;
  const shortcut = kind.shortcut as Shortcut;
  const isFirst = shortcut.action === 'first';
  // `first` tracks the blamed line, and for a call site in a package, that may be a different line.
  if (isFirst && site.owningPackage !== undefined) return false;
  if (shortcut.latest?.site !== site) shortcut.latest = { site, place: repeatPlace(shortcut.action, kind, site) };
  return processScope.repeats.has(shortcut.latest.place, isFirst ? '' : message);
}

/** Creates a shortcut if `rule`, which has just dropped a warning outside every scope, decides all of that kind. */
export function learnShortcut(kind: Kind, rule: ParsedRule): void {
  const { action } = rule;
  const [codeRules, startUpRules] = [processScope.rules, inForce.rules];
  const isCertain =
    codeRules.isSettledBy(kind, rule) ||
    (codeRules.isSettledBy(kind, undefined) && startUpRules.isSettledBy(kind, rule));
  if (isCertain) kind.shortcut = { action, codeRules, startUpRules } satisfies Shortcut;
}
