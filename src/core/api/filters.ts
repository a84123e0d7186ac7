import { raise } from '../../base/runtime/raise.js';
import { quote } from '../../base/text/printable.js';
import { usageError } from '../../base/text/usage-error.js';
import { keepOnFor } from '../hooks/on.js';
import type { Action, ParsedRule, Rule } from '../rules/rule.js';
import { RuleList } from '../rules/rule-list.js';
import { closeScope, currentScope, openScope } from '../scope/context.js';
import { processScope, type Scope } from '../scope/scope.js';
import type { Category } from '../warning/classes.js';
import { parseCodeRules, parseRuleList } from './code-rules.js';
import { replay, runToEnd } from './run-to-end.js';

/**
 * Adds rules until the current scope or test ends. Outside any, they hold for the process. The last matching
 * rule wins.
 *
 * @param rules Each is `'action:message:category:module:lineno'`, or the same as an object.
 * @throws {TypeError} If a rule is invalid. No rule is added then.
 * @example
 * filterWarnings('error::DeprecationWarning', 'ignore::DEP0040');
 */
export function filterWarnings(...rules: Rule[]): void {
  addRules(parseCodeRules(rules, 'filterWarnings()'));
}

/**
 * Adds a rule of just an action and a category, until the current scope or test ends.
 *
 * @param action What to do with a matching warning.
 * @param category A class, a type name or a code. Defaults to any warning.
 * @throws {TypeError} If the action or the category is invalid.
 * @example
 * simpleFilter('ignore', ExperimentalWarning);
 */
export function simpleFilter(action: Action, category?: Category): void {
  addRules(parseCodeRules({ action, category }, 'simpleFilter()'));
}

/** Removes the rules that code has added to the current scope. Start-up rules and `useFilters()` rules stay. */
export function resetWarnings(): void {
  setScopeRules(currentScope(), RuleList.empty);
}

/**
 * Runs a function under extra rules. The rules cover the async work that it starts and nothing else, so each request
 * of a server can have its own.
 *
 * @param rules One rule or a list, of which the last match wins.
 * @param fn The function to run. The rules hold until it returns, or until its promise settles.
 * @returns Nothing, since `fn` always throws.
 * @throws {TypeError} If a rule is invalid, or `fn` is not a function.
 * @throws {Warning} A warning that an `error` rule matches.
 * @example
 * const client = await withFilters('ignore::DEP0169', () => legacy.connect());
 */
export function withFilters(rules: Rule | readonly Rule[], fn: () => never): never;
/**
 * Runs a function under extra rules. The rules cover the async work that it starts and nothing else, so each request
 * of a server can have its own.
 *
 * @param rules One rule or a list, of which the last match wins.
 * @param fn The function to run. The rules hold until it returns, or until its promise settles.
 * @returns A promise of the value of `fn`.
 * @throws {TypeError} If a rule is invalid, or `fn` is not a function.
 * @throws {Warning} A warning that an `error` rule matches.
 * @example
 * const client = await withFilters('ignore::DEP0169', () => legacy.connect());
 */
export function withFilters<Result extends Promise<unknown>>(rules: Rule | readonly Rule[], fn: () => Result): Result;
/**
 * Runs a function under extra rules. The rules cover the async work that it starts and nothing else, so each request
 * of a server can have its own.
 *
 * @param rules One rule or a list, of which the last match wins.
 * @param fn The function to run. The rules hold until it returns, or until its promise settles.
 * @returns A native promise of the value of `fn`.
 * @throws {TypeError} If a rule is invalid, or `fn` is not a function.
 * @throws {Warning} A warning that an `error` rule matches.
 * @example
 * const client = await withFilters('ignore::DEP0169', () => legacy.connect());
 */
export function withFilters<Value>(rules: Rule | readonly Rule[], fn: () => PromiseLike<Value>): Promise<Value>;
/**
 * Runs a function under extra rules. The rules cover the async work that it starts and nothing else, so each request
 * of a server can have its own.
 *
 * @param rules One rule or a list, of which the last match wins.
 * @param fn The function to run. The rules hold until it returns, or until its promise settles.
 * @returns What `fn` returns.
 * @throws {TypeError} If a rule is invalid, or `fn` is not a function.
 * @throws {Warning} A warning that an `error` rule matches.
 * @example
 * const client = await withFilters('ignore::DEP0169', () => legacy.connect());
 */
export function withFilters<Result>(rules: Rule | readonly Rule[], fn: () => Result): Result;
export function withFilters(rules: Rule | readonly Rule[], fn: () => unknown): unknown {
  const parsed = parseRuleList(rules, 'withFilters()');
  if (typeof fn !== 'function') {
    throw usageError(
      `withFilters() got ${quote(fn)}`,
      'That is not a function.',
      'Call withFilters(rules, () => work()).',
    );
  }
  const scope = openScope();
  scope.setRules(parsed);
  return runToEnd(scope, fn, (ending) => {
    closeScope(scope);
    const [due, value] = [scope.takeDueError(), replay(ending)];
    return due === undefined ? value : raise(due);
  });
}

/** @internal */
export function setScopeRules(scope: Scope, rules: RuleList): void {
  scope.setRules(rules);
  if (scope === processScope) keepOnFor('rules', rules.rules.length > 0);
}

function addRules(rules: readonly ParsedRule[]): void {
  const scope = currentScope();
  setScopeRules(scope, scope.rules.with(rules));
}
