// A warning in a hot loop meets the same fate every time. Once the full route has found that its kind alone
// decides it, later ones are dropped here.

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
  /** The rules that it was found under. A list never changes, so the same list means the same verdict. */
  readonly codeRules: RuleList;
  readonly startUpRules: RuleList;
  /** Saves building the same key again. */
  latest?: { readonly site: Frame; readonly place: string };
}

/**
 * Whether this warning is known to be ignored or a repeat, and nobody would count it. Where that depends on its site,
 * the caller takes the frame and asks `isRepeatAt`: from here there would be more frames to skip, and each costs.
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

/** Whether every warning of this kind can be dropped, which saves the caller from making its message. */
export function isIgnoredKind(kind: Kind): boolean {
  return (kind.shortcut as Shortcut | undefined)?.action === 'ignore' && canDrop(kind, '') === true;
}

export function isRepeatAt(sites: readonly NodeJS.CallSite[], kind: Kind, message: string): boolean {
  const site = framesOf(sites)[0];
  if (site?.role !== 'user') return false;
  const shortcut = kind.shortcut as Shortcut;
  const isFirst = shortcut.action === 'first';
  // A package's line may pass the blame to its caller.
  if (isFirst && site.holder !== undefined) return false;
  if (shortcut.latest?.site !== site) shortcut.latest = { site, place: repeatPlace(shortcut.action, kind, site) };
  return processScope.repeats.has(shortcut.latest.place, isFirst ? '' : message);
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
