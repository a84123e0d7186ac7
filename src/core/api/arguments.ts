// The one parser for the arguments of the assertions, the matcher, `catchWarnings` and a recorder's searches. Each
// argument becomes part of the expectation, is passed to a function that can see it, or causes a TypeError.

import { types } from 'node:util';
import { isAny, type Token, tokensOf } from '../../base/packages/imports.js';
import { attempt } from '../../base/runtime/debug.js';
import { isRecord } from '../../base/runtime/is-record.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { quote } from '../../base/text/printable.js';
import { usageError } from '../../base/text/usage-error.js';
import { plural } from '../../base/text/wording.js';
import { isWarningClass } from '../warning/categories.js';
import type { Category } from '../warning/classes.js';
import { isError } from '../warning/error-fields.js';
import { checkOptions } from './check-options.js';
import { noticeMisplacedExpectation, noticeMissingCategory } from './likely-mistakes-in-calls.js';

/** Matches code in a string, such as `'legacy()'`, which older versions of pytest accepted in place of a function. */
const CALL_AS_TEXT = /^[\w$.]+\(.*\);?$/s;

/** What one public function accepts. */
export interface Signature {
  readonly name: string;
  /** A correct call, for error messages. */
  readonly usage: string;
  readonly takesCategory: boolean;
  /** The names of its options. With `match` among them, a pattern may stand in place of the options. */
  readonly options: readonly string[];
}

export interface Expecting {
  /** Undefined if the call names no category. */
  readonly categories: readonly Category[] | undefined;
  readonly match: string | RegExp | undefined;
  readonly options: Record<string, unknown>;
}

export interface Call extends Expecting {
  /** Undefined in the block form. */
  readonly fn: ((...args: unknown[]) => unknown) | undefined;
  readonly args: readonly unknown[];
}

/** Reads `category?, pattern | options?, fn?, ...args`. What follows a function without parameters is the expectation. */
export function readCall(given: readonly unknown[], signature: Signature): Call {
  const position = given.findIndex(isRunnable);
  if (position < 0) return readBlock(given, signature);
  const fn = checkRunnable(given[position], signature);
  const [before, after] = [given.slice(0, position), given.slice(position + 1)];

  // `catchWarnings` passes its recorder to the function, and never the caller's arguments.
  const capacity = !isCheck(signature) ? 0 : after.length <= fn.length ? Infinity : parameterCount(fn);
  if (capacity === 0) return { ...readExpectation([...before, ...after], signature), fn, args: [] };
  if (capacity === undefined) noticeMisplacedExpectation(signature, after.slice(fn.length));
  else if (after.length > capacity) {
    const problem = `The function has ${plural(capacity, 'parameter')}, so nothing would use this argument.`;
    throw badArgument(after[capacity], signature, problem);
  }
  // A function with parameters seldom wants a warning class or a RegExp, but `assert.throws` takes them in this place.
  const suspects = after.filter((value) => isWarningClass(value) || types.isRegExp(value));
  if (capacity !== undefined) noticeMisplacedExpectation(signature, suspects);
  return { ...readExpectation(before, signature), fn, args: after };
}

/** Reads `category?, pattern | options?`. */
export function readExpectation(given: readonly unknown[], signature: Signature): Expecting {
  const { name, takesCategory } = signature;
  const [first] = given;
  const hasCategory = takesCategory && given.length > 0 && !isRecord(first) && !types.isRegExp(first);
  const categories = hasCategory && first !== undefined ? checkCategories(first, signature) : undefined;
  const [detail = {}, ...others] = given.slice(hasCategory ? 1 : 0);

  const isPattern = isCheck(signature) && (typeof detail === 'string' || types.isRegExp(detail));
  if (!isPattern && !isRecord(detail)) {
    const problem = isCheck(signature) ? 'a pattern or an options object' : 'an options object';
    throw badArgument(detail, signature, `Expected ${problem} in this position.`);
  }
  const leftOver = others.find((value) => value !== undefined);
  if (leftOver !== undefined) {
    const advice = isPattern && isRecord(leftOver) ? ' To combine a pattern with options, pass it as `match`.' : '';
    throw badArgument(leftOver, signature, `Nothing would use this argument.${advice}`);
  }

  const options = isPattern ? { match: detail } : checkOptions(detail, signature.options, name);
  const match = checkMatch(options.match, name);
  if (hasCategory && first === undefined) noticeMissingCategory(name);
  return { categories, match, options };
}

/** Rejects a value that cannot be run, and a generator function, whose body a call would not run. */
export function checkRunnable(fn: unknown, signature: Signature): NonNullable<Call['fn']> {
  const { name, usage } = signature;
  const subject = `${name}() got ${quote(fn)}`;
  if (!isRunnable(fn)) throw usageError(subject, 'Only a function can be run.', `Write ${usage}.`);
  if (isCheck(signature) && types.isGeneratorFunction(fn)) {
    throw usageError(subject, 'Calling a generator does not run its body.', 'Pass a function that iterates over it.');
  }
  return fn as NonNullable<Call['fn']>;
}

/** Without a function, the call opens a block. Its last argument may be the result of a call that was meant to be wrapped. */
function readBlock(given: readonly unknown[], signature: Signature): Call {
  const last = given.at(-1);
  const isCategoryPosition = signature.takesCategory && given.length === 1;
  const isResult =
    typeof last === 'string'
      ? !isCategoryPosition && (!signature.takesCategory || CALL_AS_TEXT.test(last))
      : types.isPromise(last) || (last === undefined && given.length > 0 && isCheck(signature));
  if (!isResult) return { ...readExpectation(given, signature), fn: undefined, args: [] };
  throw usageError(
    `${signature.name}() got ${quote(last)} in place of a function`,
    'Only a function can be run.',
    `Pass the function itself rather than what it returns, as in ${signature.usage}.`,
  );
}

/** True for assertions and searches. False for `catchWarnings`, which only records. */
function isCheck({ options }: Signature): boolean {
  return options.includes('match');
}

/** An error class is a category, even a wrong one. Running it as the function would check nothing. */
function isRunnable(value: unknown): value is Callable {
  return typeof value === 'function' && value !== Error && !isError(value.prototype);
}

function checkCategories(expected: unknown, { name, usage }: Signature): Category[] {
  const categories = Array.isArray(expected) ? [...expected] : [expected];
  const invalid = (problem: string, fix: string): TypeError =>
    usageError(`${name}() got ${quote(expected)}`, problem, fix);
  if (categories.length === 0) throw invalid('The list is empty.', 'Name a category, or use Warning for any.');
  for (const category of categories) {
    if (category === null) {
      throw invalid('null is not a category.', 'Use warns(fn) for any warning, or doesNotWarn(fn) for none.');
    }
    if (typeof category === 'string' && /[();=]/.test(category)) {
      const fix = `To look for that text, pass { match: ${quote(category)} }. To run it, write ${usage}.`;
      throw invalid('That is neither a type name nor a code.', fix);
    }
    if (!isWarningClass(category) && (typeof category !== 'string' || category === '')) {
      throw invalid('That is not a category.', `Pass a class that extends Warning, a type name or a code: ${usage}.`);
    }
  }
  return categories;
}

function checkMatch(match: unknown, name: string): string | RegExp | undefined {
  if (match === undefined || typeof match === 'string' || types.isRegExp(match)) return match;
  throw usageError(`${name}() got match: ${quote(match)}`, 'That cannot match text.', 'Pass a substring or a RegExp.');
}

function badArgument(value: unknown, { name, usage }: Signature, problem: string): TypeError {
  return usageError(`${name}() got ${quote(value)}`, problem, `Write ${usage}.`);
}

/**
 * The number of arguments that a function can see. `fn.length` cannot tell, because it leaves out default and rest
 * parameters. Returns undefined if there may be no limit: for a rest parameter, a use of `arguments`, or a function
 * without source, such as a bound one.
 */
function parameterCount(fn: Callable): number | undefined {
  const source = Function.prototype.toString.call(fn);
  if (source.includes('[native code]')) return undefined;
  const tokens = attempt('read the parameters of a function', () => tokensOf(source, '')) ?? [];
  const start = tokens.findIndex((token) => isAny(token, '(', '=>', '[', '{'));
  if (isAny(tokens[start], '=>')) return 1;
  // A computed method name, or a class.
  if (!isAny(tokens[start], '(')) return undefined;

  const { list, next } = readParameterList(tokens.slice(start + 1));
  const hasArgumentsObject = !isAny(next, '=>') && tokens.some((token) => isAny(token, 'arguments', 'eval'));
  if (hasArgumentsObject || list.some((token) => isAny(token, '...'))) return undefined;
  return list.filter((_, index) => index === 0 || isAny(list[index - 1], ',')).length;
}

/** Returns the list's own tokens, without those in nested brackets, and the token after its closing parenthesis. */
function readParameterList(tokens: readonly Token[]): { list: Token[]; next?: Token | undefined } {
  const list: Token[] = [];
  let depth = 0;
  for (const [index, token] of tokens.entries()) {
    if (isAny(token, ')', ']', '}') && --depth < 0) return { list, next: tokens[index + 1] };
    if (depth === 0) list.push(token);
    if (isAny(token, '(', '[', '{')) depth++;
  }
  return { list };
}
