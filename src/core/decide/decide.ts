import type { ParsedRule } from '../rules/rule.js';
import { processScope, type Scope } from '../scope/scope.js';
import type { Emission } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';
import type { Place } from '../warning/place.js';
import { isSilencedByFlag, isThrownByFlag } from './flag-verdict.js';
import { inForce } from './in-force.js';

export interface Verdict {
  /** A rule's action, or what Node's flags make of the warning: `silence` it, `mute` it but list it, or `crash` on it. */
  readonly action: ParsedRule['action'] | 'silence' | 'mute' | 'crash';
  readonly rule: ParsedRule | undefined;
  /** The scope whose code set the rule. Without one, the rule is policy. */
  readonly setBy: Scope | undefined;
}

const ALWAYS = withoutRule('always');
const MUTE = withoutRule('mute');
const SILENCE = withoutRule('silence');

/** What to do with a warning. This is the order of precedence, strongest first. */
export function decide(emission: Emission, innermost: Scope): Verdict {
  for (let scope: Scope | undefined = innermost; scope !== undefined; scope = scope.parent) {
    const rule = scope.rules.winner(emission);
    if (rule !== undefined) return { action: rule.action, rule, setBy: scope };
    if (scope.record !== undefined) return ALWAYS;
  }
  let rule = inForce.tests?.mark(emission, innermost);
  if (rule === undefined && isSilencedByFlag(emission)) return isListedDespiteFlags(emission) ? MUTE : SILENCE;
  rule ??= inForce.rules.winner(emission);
  return rule === undefined ? fallback(emission) : { action: rule.action, rule, setBy: undefined };
}

/** Whether `default`, `module`, `once` or `first` has shown this before. If not, it has now. */
export function isRepeat(emission: Emission, { action, setBy = processScope }: Verdict, scope: Scope): boolean {
  if (action !== 'default' && action !== 'module' && action !== 'once' && action !== 'first') return false;
  // Each test starts afresh, whoever set the rule.
  const { repeats } = scope.test === undefined || setBy.test === scope.test ? setBy : scope.test;
  const { kind, message } = emission;
  if (action === 'first') return repeats.isRepeat(repeatPlace(action, kind, emission.origin.blame), '');
  // A leak is the same one while its count rises.
  const text = kind.name === 'MaxListenersExceededWarning' ? message.replace(/\d+/, '') : message;
  return repeats.isRepeat(action === 'once' ? kind.name : repeatPlace(action, kind, emission.site), text);
}

/** Within what a text counts as a repeat: a file under `module`, a line under `default`, and with its code under `first`. */
export function repeatPlace(action: ParsedRule['action'], { name, code }: Kind, site: Place | undefined): string {
  return `${name}\0${site?.filename}\0${action === 'module' ? '' : site?.lineno}${action === 'first' ? `\0${code}` : ''}`;
}

/** A flag beats every start-up rule, and so an `error` rule does not throw. But an `ignore` still takes it off the list. */
function isListedDespiteFlags(emission: Emission): boolean {
  return Boolean(inForce.listsMuted?.(emission.kind)) && inForce.rules.winner(emission)?.action !== 'ignore';
}

function fallback(emission: Emission): Verdict {
  if (isThrownByFlag(emission)) return withoutRule('crash');
  const action = emission.source.defaultAction(emission);
  return action === 'always' ? ALWAYS : withoutRule(action);
}

function withoutRule(action: Verdict['action']): Verdict {
  return { action, rule: undefined, setBy: undefined };
}
