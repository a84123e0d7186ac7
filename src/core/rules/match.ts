import { projectRoot } from '../../base/runtime/root.js';
import { TswarnWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';
import { matchesModule, type RuleOrigin } from './match-module.js';
import type { ParsedRule } from './rule.js';

/** What a rule looks at. It reads only what its fields ask about, and most of it costs a stack. */
export type Subject = Pick<Emission, 'kind' | 'message' | 'site' | 'warning'> & { readonly origin: RuleOrigin };

export function matches(rule: ParsedRule, subject: Subject): boolean {
  return matchesKind(rule, subject.kind) && matchesConditions(rule, subject);
}

export function matchesKind({ category, code }: ParsedRule, kind: Kind): boolean {
  // A blanket `ignore` must not hide the notice that says the rules are wrong, nor `error` turn it into a crash.
  if (kind.category === TswarnWarning && !(category !== undefined && kind.is(category, true))) return false;
  return (category === undefined || kind.is(category)) && (code === undefined || kind.hasCode(code));
}

/** The fields besides category and code, cheapest first. */
export function matchesConditions(rule: ParsedRule, subject: Subject): boolean {
  const { message, module, lineno, when } = rule;
  if (message !== undefined && !matchesText(message, subject)) return false;
  if (module !== undefined && !matchesModule(module, rule, subject.origin, rule.outerRoot ?? projectRoot()))
    return false;
  if (module === undefined && lineno !== 0 && subject.site?.lineno !== lineno) return false;
  return when === undefined || when(subject.warning);
}

/** Whether the kind alone settles a match. */
export function hasConditions(rule: ParsedRule): boolean {
  return rule.message !== undefined || rule.module !== undefined || rule.lineno !== 0 || rule.when !== undefined;
}

/** A logged error starts with its class, as jsdom's `Error: Not implemented` does, and a rule may leave that out. */
function matchesText(expressions: readonly RegExp[], { kind, message }: Subject): boolean {
  const text = message.trimStart();
  if (matchesMessage(expressions, text)) return true;
  return kind.name.startsWith('Console') && matchesMessage(expressions, text.replace(/^\w*Error: /, ''));
}

function matchesMessage(expressions: readonly RegExp[], text: string): boolean {
  for (const expression of expressions) {
    expression.lastIndex = 0;
    if (expression.test(text)) return true;
  }
  return false;
}
