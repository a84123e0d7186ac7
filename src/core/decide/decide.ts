import type { ParsedRule } from '../rules/rule.js';
import { processScope, type Scope } from '../scope/scope.js';
import type { Emission } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';
import type { Outcome } from '../warning/outcome.js';
import type { Place } from '../warning/place.js';
import { isSilencedByFlag, isThrownByFlag } from './flag-verdict.js';
import { inForce } from './in-force.js';

export interface Verdict {
  /** A rule's action, or `flag` if one of Node's flags decides. */
  readonly action: ParsedRule['action'] | 'flag';
  /** With `flag`: the warning is silenced and `ignored`, silenced but `collected` for a list, or `thrown` by Node. */
  readonly outcome?: Extract<Outcome, 'ignored' | 'collected' | 'thrown'>;
  readonly rule?: ParsedRule | undefined;
  /** The scope in which code added the rule. Undefined for a start-up rule or a `useFilters()` rule. */
  readonly setBy?: Scope | undefined;
}

const ALWAYS: Verdict = { action: 'always' };

/** Decides what to do with a warning. The checks are in order of precedence, strongest first. */
export function decide(emission: Emission, innermost: Scope): Verdict {
  for (let scope: Scope | undefined = innermost; scope !== undefined; scope = scope.parent) {
    const rule = scope.rules.winner(emission);
    if (rule !== undefined) return { action: rule.action, rule, setBy: scope };
    // A recorder receives every warning, whatever the rules outside it say.
    if (scope.record !== undefined) return ALWAYS;
  }
  let rule = inForce.tests?.ruleFromUseFilters(emission, innermost);
  if (rule === undefined && isSilencedByFlag(emission))
    return { action: 'flag', outcome: isListedDespiteFlags(emission) ? 'collected' : 'ignored' };
  rule ??= inForce.rules.winner(emission);
  return rule === undefined ? fallback(emission) : { action: rule.action, rule, setBy: undefined };
}

/** Whether `default`, `module`, `once` or `first` has shown this warning before. Records it for next time. */
export function isRepeat(emission: Emission, { action, setBy = processScope }: Verdict, scope: Scope): boolean {
  if (action !== 'default' && action !== 'module' && action !== 'once' && action !== 'first') return false;
  // Repeats are tracked per test, even if the rule was set outside the test.
  const { repeats } = scope.test === undefined || setBy.test === scope.test ? setBy : scope.test;
  const { kind, message } = emission;
  if (action === 'first') return repeats.isRepeat(repeatPlace(action, kind, emission.origin.blame), '');
  // Ignore the listener count, so that a growing leak is a repeat.
  const text = kind.name === 'MaxListenersExceededWarning' ? message.replace(/\d+/, '') : message;
  return repeats.isRepeat(action === 'once' ? kind.name : repeatPlace(action, kind, emission.site), text);
}

/**
 * Returns the key under which repeats are tracked: the file for `module`, the line for `default`, and the line and the
 * code for `first`.
 */
export function repeatPlace(action: ParsedRule['action'], { name, code }: Kind, site: Place | undefined): string {
  return `${name}\0${site?.filename}\0${action === 'module' ? '' : site?.lineno}${action === 'first' ? `\0${code}` : ''}`;
}

/**
 * Whether a warning that a Node flag silences is still listed in the summary. An `ignore` rule takes it off the list.
 */
function isListedDespiteFlags(emission: Emission): boolean {
  return Boolean(inForce.listsMuted?.(emission.kind)) && inForce.rules.winner(emission)?.action !== 'ignore';
}

function fallback(emission: Emission): Verdict {
  if (isThrownByFlag(emission)) return { action: 'flag', outcome: 'thrown' };
  const action = emission.source.defaultAction(emission);
  return action === 'always' ? ALWAYS : { action };
}
