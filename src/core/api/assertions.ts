import { type Category, DeprecationWarning, FutureWarning, PendingDeprecationWarning } from '../warning/classes.js';
import { checkRunnable, readCall, readExpectation } from './arguments.js';
import type { RecorderOptions } from './catch-warnings.js';
import { type Assertion, check } from './check.js';
import type { BlockRecorder, Recorded } from './recorder.js';

/** One category, or a list of which any one will do. */
export type Expected = Category | readonly Category[];

/** The options of `doesNotWarn`. */
export interface MatchOptions extends RecorderOptions {
  /** A substring or a `RegExp`, searched anywhere in the message. Letter case matters. Defaults to any message. */
  match?: string | RegExp | undefined;
}

/** The options of `warns`, `deprecatedCall` and `toWarn`. */
export interface WarnsOptions extends MatchOptions {
  /** The exact number of matches. Defaults to at least one. */
  count?: number | undefined;
}

const MATCH_OPTIONS = ['match', 'filters', 'global', 'console'];

const WARNS: Assertion = {
  name: 'warns',
  usage: 'warns(category, /text/, () => work())',
  takesCategory: true,
  options: [...MATCH_OPTIONS, 'count'],
};
const DEPRECATED_CALL: Assertion = {
  ...WARNS,
  name: 'deprecatedCall',
  usage: 'deprecatedCall(/text/, () => work())',
  takesCategory: false,
  categories: [DeprecationWarning, PendingDeprecationWarning, FutureWarning],
};
const DOES_NOT_WARN: Assertion = {
  name: 'doesNotWarn',
  usage: 'doesNotWarn(category, /text/, () => work())',
  takesCategory: true,
  options: MATCH_OPTIONS,
  isNegative: true,
};

/**
 * Asserts that a function emits at least one warning.
 *
 * @param fn The function to run, sync or async.
 * @param args The arguments for `fn`.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If no warning matches, or not exactly `count` of them.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function warns<Args extends unknown[], Result>(fn: (...args: Args) => Result, ...args: Args): Recorded<Result>;
/**
 * Asserts that a function emits a matching warning. Other warnings go on to the outer scope.
 *
 * @param expected A class, a type name, a code or a list of them; a `RegExp` for the message; or the options.
 * @param fn The function to run, sync or async.
 * @param args The arguments for `fn`.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If no warning matches, or not exactly `count` of them.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 * @example
 * await warns('DEP0005', async () => load());
 */
export function warns<Args extends unknown[], Result>(
  expected: Expected | WarnsOptions | RegExp,
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
/**
 * Asserts that a function emits a warning of this category and text. Other warnings go on to the outer scope.
 *
 * @param expected A class, a type name or a code, or a list of which any one will do.
 * @param options A substring or a `RegExp` that the message has to match, or the options.
 * @param fn The function to run, sync or async.
 * @param args The arguments for `fn`.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If no warning matches, or not exactly `count` of them.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 * @example
 * warns(UserWarning, /must be \d+$/, () => resize(-1));
 */
export function warns<Args extends unknown[], Result>(
  expected: Expected,
  options: WarnsOptions | RegExp | string,
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
/**
 * Asserts that a function emits a matching warning. Other warnings go on to the outer scope. The function comes first,
 * as in `assert.throws`.
 *
 * @param fn The function to run. It has no parameters, so what follows it is the expectation.
 * @param expected A class, a type name, a code or a list of them; a `RegExp` for the message; or the options.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If no warning matches, or not exactly `count` of them.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function warns<Result>(fn: () => Result, expected: Expected | WarnsOptions | RegExp): Recorded<Result>;
/**
 * Asserts that a function emits a warning of this category and text. Other warnings go on to the outer scope. The
 * function comes first, as in `assert.throws`.
 *
 * @param fn The function to run. It has no parameters, so what follows it is the expectation.
 * @param expected A class, a type name or a code, or a list of which any one will do.
 * @param options A substring or a `RegExp` that the message has to match, or the options.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If no warning matches, or not exactly `count` of them.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function warns<Result>(
  fn: () => Result,
  expected: Expected,
  options: WarnsOptions | RegExp | string,
): Recorded<Result>;
/**
 * Asserts that a function emits a warning of this category and text. Other warnings go on to the outer scope.
 *
 * @param expected A class, a type name or a code, or a list of which any one will do.
 * @param fn The function to run. It has no parameters, so what follows it is the expectation.
 * @param options A substring or a `RegExp` that the message has to match, or the options.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If no warning matches, or not exactly `count` of them.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function warns<Result>(
  expected: Expected,
  fn: () => Result,
  options: WarnsOptions | RegExp | string,
): Recorded<Result>;
/**
 * Asserts, when the `using` block ends, that the block emitted a matching warning. Other warnings go on to the outer
 * scope.
 *
 * @param expected A class, a type name, a code or a list of them; a `RegExp` for the message; or the options. Defaults
 *   to any warning.
 * @param options After a category: a substring or a `RegExp` that the message has to match, or the options.
 * @returns A recorder to declare with `using`.
 * @throws {AssertionError} If no warning matches, or not exactly `count` of them.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 * @example
 * using record = warns(UserWarning);
 */
export function warns(
  expected?: Expected | WarnsOptions | RegExp,
  options?: WarnsOptions | RegExp | string,
): BlockRecorder;
export function warns(...given: unknown[]): unknown {
  return check(WARNS, readCall(given, WARNS), warns);
}

/**
 * Asserts that a function emits a `DeprecationWarning`, a `PendingDeprecationWarning` or a `FutureWarning`. Other
 * warnings go on to the outer scope.
 *
 * @param fn The function to run, sync or async.
 * @param args The arguments for `fn`.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If no such warning matches, or not exactly `count` of them.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 * @example
 * deprecatedCall(oldSum, 1, 2).result; // 3
 */
export function deprecatedCall<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
/**
 * Asserts that a function emits a `DeprecationWarning`, a `PendingDeprecationWarning` or a `FutureWarning` with this
 * text.
 *
 * @param options A substring or a `RegExp` that the message has to match, or the options.
 * @param fn The function to run, sync or async.
 * @param args The arguments for `fn`.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If no such warning matches, or not exactly `count` of them.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function deprecatedCall<Args extends unknown[], Result>(
  options: WarnsOptions | RegExp | string,
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
/**
 * Asserts that a function emits a `DeprecationWarning`, a `PendingDeprecationWarning` or a `FutureWarning` with this
 * text. The function comes first, as in `assert.throws`.
 *
 * @param fn The function to run. It has no parameters, so what follows it is the expectation.
 * @param options A substring or a `RegExp` that the message has to match, or the options.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If no such warning matches, or not exactly `count` of them.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function deprecatedCall<Result>(fn: () => Result, options: WarnsOptions | RegExp | string): Recorded<Result>;
/**
 * Asserts, when the `using` block ends, that the block emitted a `DeprecationWarning`, a `PendingDeprecationWarning`
 * or a `FutureWarning`.
 *
 * @param options A `RegExp` that the message has to match, or the options. Defaults to any message.
 * @returns A recorder to declare with `using`.
 * @throws {AssertionError} If no such warning matches, or not exactly `count` of them.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function deprecatedCall(options?: WarnsOptions | RegExp): BlockRecorder;
export function deprecatedCall(...given: unknown[]): unknown {
  return check(DEPRECATED_CALL, readCall(given, DEPRECATED_CALL), deprecatedCall);
}

/**
 * Asserts that a function emits no warning.
 *
 * @param fn The function to run, sync or async.
 * @param args The arguments for `fn`.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If a warning matches. A string counts whether it is the warning's text, type or code.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function doesNotWarn<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
/**
 * Asserts that a function emits no matching warning. Other warnings go on to the outer scope.
 *
 * @param expected A class, a type name, a code or a list of them; a `RegExp` for the message; or the options.
 * @param fn The function to run, sync or async.
 * @param args The arguments for `fn`.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If a warning matches. A string counts whether it is the warning's text, type or code.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 * @example
 * await doesNotWarn(DeprecationWarning, () => app.start());
 */
export function doesNotWarn<Args extends unknown[], Result>(
  expected: Expected | MatchOptions | RegExp,
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
/**
 * Asserts that a function emits no warning of this category and text. Other warnings go on to the outer scope.
 *
 * @param expected A class, a type name or a code, or a list of which any one will do.
 * @param options A substring or a `RegExp` that the message has to match, or the options.
 * @param fn The function to run, sync or async.
 * @param args The arguments for `fn`.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If a warning matches. A string counts whether it is the warning's text, type or code.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function doesNotWarn<Args extends unknown[], Result>(
  expected: Expected,
  options: MatchOptions | RegExp | string,
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
/**
 * Asserts that a function emits no matching warning. Other warnings go on to the outer scope. The function comes
 * first, as in `assert.throws`.
 *
 * @param fn The function to run. It has no parameters, so what follows it is the expectation.
 * @param expected A class, a type name, a code or a list of them; a `RegExp` for the message; or the options.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If a warning matches. A string counts whether it is the warning's text, type or code.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function doesNotWarn<Result>(fn: () => Result, expected: Expected | MatchOptions | RegExp): Recorded<Result>;
/**
 * Asserts that a function emits no warning of this category and text. Other warnings go on to the outer scope. The
 * function comes first, as in `assert.throws`.
 *
 * @param fn The function to run. It has no parameters, so what follows it is the expectation.
 * @param expected A class, a type name or a code, or a list of which any one will do.
 * @param options A substring or a `RegExp` that the message has to match, or the options.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If a warning matches. A string counts whether it is the warning's text, type or code.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function doesNotWarn<Result>(
  fn: () => Result,
  expected: Expected,
  options: MatchOptions | RegExp | string,
): Recorded<Result>;
/**
 * Asserts that a function emits no warning of this category and text. Other warnings go on to the outer scope.
 *
 * @param expected A class, a type name or a code, or a list of which any one will do.
 * @param fn The function to run. It has no parameters, so what follows it is the expectation.
 * @param options A substring or a `RegExp` that the message has to match, or the options.
 * @returns The recorder of all warnings in the call, or a promise of it if `fn` returns a promise. Await that promise.
 * @throws {AssertionError} If a warning matches. A string counts whether it is the warning's text, type or code.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function doesNotWarn<Result>(
  expected: Expected,
  fn: () => Result,
  options: MatchOptions | RegExp | string,
): Recorded<Result>;
/**
 * Asserts, when the `using` block ends, that the block emitted no matching warning. Other warnings go on to the outer
 * scope.
 *
 * @param expected A class, a type name, a code or a list of them; a `RegExp` for the message; or the options. Defaults
 *   to any warning.
 * @param options After a category: a substring or a `RegExp` that the message has to match, or the options.
 * @returns A recorder to declare with `using`.
 * @throws {AssertionError} If a warning matches. A string counts whether it is the warning's text, type or code.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function doesNotWarn(
  expected?: Expected | MatchOptions | RegExp,
  options?: MatchOptions | RegExp | string,
): BlockRecorder;
export function doesNotWarn(...given: unknown[]): unknown {
  return check(DOES_NOT_WARN, readCall(given, DOES_NOT_WARN), doesNotWarn);
}

/** Runs `expect(fn).toWarn(...expected)`, where no argument can be the function. @internal */
export function checkMatcher(fn: unknown, expected: readonly unknown[], { isNot }: { isNot: boolean }): unknown {
  const name = isNot ? 'not.toWarn' : 'toWarn';
  const assertion = {
    ...(isNot ? DOES_NOT_WARN : WARNS),
    name,
    usage: `expect(() => work()).${name}(category, /text/)`,
  };
  const call = { fn: checkRunnable(fn, assertion), ...readExpectation(expected, assertion), args: [] };
  return check(assertion, call, checkMatcher);
}
