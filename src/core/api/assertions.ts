import { type Category, DeprecationWarning, FutureWarning, PendingDeprecationWarning } from '../warning/classes.js';
import type { RecorderOptions } from './catch-warnings.js';
import { check } from './check.js';
import type { BlockRecorder, Recorded } from './recorder.js';

/** One category, or a list of which any one will do. */
export type Expected = Category | readonly Category[];

export interface MatchOptions extends RecorderOptions {
  /** A substring or an expression, searched anywhere in the message. Letter case matters. */
  match?: string | RegExp | undefined;
}

export interface WarnsOptions extends MatchOptions {
  /** The exact number of matches. Without it, at least one. */
  count?: number | undefined;
}

/**
 * Asserts that a function warns, and returns the record of all its warnings. Those that do not match go on to
 * the outer scope. Without a function, it checks when the `using` block ends.
 *
 * @example
 * warns(UserWarning, /must be \d+$/, () => resize(-1));
 * await warns('DEP0005', async () => load());
 */
export function warns<Args extends unknown[], Result>(fn: (...args: Args) => Result, ...args: Args): Recorded<Result>;
export function warns<Args extends unknown[], Result>(
  expected: Expected | WarnsOptions | RegExp,
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
export function warns<Args extends unknown[], Result>(
  expected: Expected,
  options: WarnsOptions | RegExp | string,
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
export function warns(
  expected?: Expected | WarnsOptions | RegExp,
  options?: WarnsOptions | RegExp | string,
): BlockRecorder;
export function warns(...given: unknown[]): unknown {
  return check(warns, 'warns', given);
}

/**
 * `warns` for a `DeprecationWarning`, a `PendingDeprecationWarning` or a `FutureWarning`.
 *
 * @example
 * deprecatedCall(oldSum, 1, 2).result; // 3
 */
export function deprecatedCall<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
export function deprecatedCall<Args extends unknown[], Result>(
  options: WarnsOptions | RegExp,
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
export function deprecatedCall(options?: WarnsOptions | RegExp): BlockRecorder;
export function deprecatedCall(...given: unknown[]): unknown {
  return check(deprecatedCall, 'deprecatedCall', given, [DeprecationWarning, PendingDeprecationWarning, FutureWarning]);
}

/**
 * Asserts that a function gives no warning, or none of a category. The others go on to the outer scope.
 *
 * @example
 * await doesNotWarn(DeprecationWarning, () => app.start());
 */
export function doesNotWarn<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
export function doesNotWarn<Args extends unknown[], Result>(
  expected: Expected | MatchOptions | RegExp,
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
export function doesNotWarn<Args extends unknown[], Result>(
  expected: Expected,
  options: MatchOptions | RegExp | string,
  fn: (...args: Args) => Result,
  ...args: Args
): Recorded<Result>;
export function doesNotWarn(
  expected?: Expected | MatchOptions | RegExp,
  options?: MatchOptions | RegExp | string,
): BlockRecorder;
export function doesNotWarn(...given: unknown[]): unknown {
  return check(doesNotWarn, 'doesNotWarn', given);
}
