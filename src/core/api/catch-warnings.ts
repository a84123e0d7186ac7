import type { Rule } from '../rules/rule.js';
import { readRest } from './arguments.js';
import type { BlockRecorder, Recorded, WarningsRecorder } from './recorder.js';
import { startRecording } from './recording.js';

export interface RecorderOptions {
  /** Rules on top of the recorder's `always`. */
  filters?: Rule | readonly Rule[] | undefined;
  /** Also takes warnings from async work that was started outside, such as a server's. */
  global?: boolean | undefined;
  /** Also takes calls of `console.warn` and `console.error`, without the setting. */
  console?: boolean | undefined;
}

/**
 * Records the warnings of a function, and of the async work it starts. Outer rules and earlier repeats hide
 * nothing. Without a function, it records until the end of the `using` block.
 *
 * @example
 * const record = catchWarnings(() => setTimeout(() => {}, 2 ** 31));
 * assert.equal(record[0].name, 'TimeoutOverflowWarning');
 */
export function catchWarnings<Result>(fn: (record: WarningsRecorder) => Result): Recorded<Result>;
export function catchWarnings<Result>(
  options: RecorderOptions,
  fn: (record: WarningsRecorder) => Result,
): Recorded<Result>;
export function catchWarnings(options?: RecorderOptions): BlockRecorder;
export function catchWarnings(...given: unknown[]): unknown {
  const { options, fn } = readRest(
    given.length === 1 && given[0] === undefined ? [] : given,
    ['filters', 'global', 'console'],
    'catchWarnings',
  );
  return startRecording({
    call: 'catchWarnings',
    options,
    action: fn,
    // After a throw nobody receives the record, and its warnings would be lost.
    judge: () => (emissions, ending) => ({ passOn: ending.threw ? emissions : [] }),
  });
}
