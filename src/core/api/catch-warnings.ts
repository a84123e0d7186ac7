import type { Rule } from '../rules/rule.js';
import { readCall, type Signature } from './arguments.js';
import type { BlockRecorder, Recorded, WarningsRecorder } from './recorder.js';
import { startRecording } from './recording.js';

/** The options of `catchWarnings`, which the assertions take too. */
export interface RecorderOptions {
  /** Rules to apply on top of the recorder's own rule, `always`. Defaults to none. */
  filters?: Rule | readonly Rule[] | undefined;
  /** Also record warnings from async work that was started outside, such as a server's. Defaults to false. */
  global?: boolean | undefined;
  /** Also record calls of `console.warn` and `console.error`, whatever the `console` setting. Defaults to false. */
  console?: boolean | undefined;
}

const CATCH_WARNINGS: Signature = {
  name: 'catchWarnings',
  usage: 'catchWarnings(options, () => work())',
  takesCategory: false,
  options: ['filters', 'global', 'console'],
};

/**
 * Records the warnings of a function, and of the async work that it starts. Outer rules and earlier repeats hide
 * nothing.
 *
 * @param fn The function to run, sync or async. It receives the live recorder.
 * @returns The recorder, or a promise of it if `fn` returns a promise. Its `result` is what `fn` returned.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 * @example
 * const record = catchWarnings(() => setTimeout(() => {}, 2 ** 31));
 * assert.equal(record[0].name, 'TimeoutOverflowWarning');
 */
export function catchWarnings<Result>(fn: (record: WarningsRecorder) => Result): Recorded<Result>;
/**
 * Records the warnings of a function, and of the async work that it starts. Outer rules and earlier repeats hide
 * nothing.
 *
 * @param options Extra rules, and which other warnings to record.
 * @param fn The function to run, sync or async. It receives the live recorder.
 * @returns The recorder, or a promise of it if `fn` returns a promise. Its `result` is what `fn` returned.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function catchWarnings<Result>(
  options: RecorderOptions,
  fn: (record: WarningsRecorder) => Result,
): Recorded<Result>;
/**
 * Records the warnings of a function, and of the async work that it starts. Outer rules and earlier repeats hide
 * nothing.
 *
 * @param fn The function to run, sync or async. It receives the live recorder.
 * @param options Extra rules, and which other warnings to record.
 * @returns The recorder, or a promise of it if `fn` returns a promise. Its `result` is what `fn` returned.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 */
export function catchWarnings<Result>(
  fn: (record: WarningsRecorder) => Result,
  options: RecorderOptions,
): Recorded<Result>;
/**
 * Records warnings until the end of a `using` block.
 *
 * @param options Extra rules, and which other warnings to record.
 * @returns A recorder to declare with `using`.
 * @throws {TypeError} If an argument is invalid, or would go unused.
 * @example
 * using record = catchWarnings();
 */
export function catchWarnings(options?: RecorderOptions): BlockRecorder;
export function catchWarnings(...given: unknown[]): unknown {
  const { options, fn } = readCall(given, CATCH_WARNINGS);
  return startRecording({
    call: 'catchWarnings',
    options,
    action: fn,
    mustSee: () => true,
    // If the function throws, the caller never gets the recorder, so its warnings go on to the outer scope.
    judge: () => (emissions, ending) => ({ passOn: ending.threw ? emissions : [] }),
  });
}
