import type { Callable } from '../../base/runtime/shared-state.js';
import { clip } from '../../base/text/clip.js';
import { printable, quote } from '../../base/text/printable.js';
import { reasonOf } from '../../base/text/usage-error.js';
import { plural } from '../../base/text/wording.js';
import { describeWarning } from '../warning/describe.js';
import type { Emission } from '../warning/emission.js';
import { isError, readField } from '../warning/error-fields.js';
import { isFrameOfStack } from '../warning/stack/stack-text.js';

const MAX_LISTED = 20;
const MAX_CAUSE_LENGTH = 500;

/** Captures the caller's stack now, for a failure that is only detected after an `await`. */
export function captureCaller(callee: Callable): Error {
  const caller = new Error('');
  Error.captureStackTrace(caller, callee);
  return caller;
}

/** An `AssertionError` whose stack starts in the caller. */
export function assertionError(message: string, from: Callable | Error): Error {
  const { AssertionError } = process.getBuiltinModule('node:assert');
  const error = new AssertionError({ message, operator: 'fail' });
  const stack = readField(typeof from === 'function' ? captureCaller(from) : from, 'stack') ?? '';
  error.stack = `AssertionError [ERR_ASSERTION]: ${message}${stack.replace(/^.*/, '')}`;
  // With these present, runners print an empty comparison under the message.
  for (const key of ['actual', 'expected']) Reflect.deleteProperty(error, key);
  return error;
}

/**
 * Sets `failure.cause`, and also appends the cause to the stack, because Jest and TAP reporters do not print `cause`.
 * The message is left unchanged: if it quoted the cause, `assert.throws(…, /cause/)` would match this failure.
 */
export function setCause(failure: Error, cause: unknown): void {
  Object.defineProperty(failure, 'cause', { value: cause, configurable: true, writable: true });
  const text = isError(cause) ? `${readField(cause, 'name')}: ${reasonOf(cause)}` : quote(cause);
  const frame = isError(cause) ? readField(cause, 'stack')?.split('\n').find(isFrameOfStack) : undefined;
  failure.stack += `\n    at the function, which threw ${printable(clip(text, MAX_CAUSE_LENGTH))}${frame ? `\n${frame}` : ''}`;
}

export function listArrivals(emissions: readonly Emission[]): string {
  if (emissions.length === 0) return 'No warning arrived.';
  const lines = emissions.slice(0, MAX_LISTED).map((emission) => `  ${describeWarning(emission, emission.site)}`);
  if (emissions.length > MAX_LISTED) lines.push(`  and ${emissions.length - MAX_LISTED} more`);
  return [`${plural(emissions.length, 'warning')} arrived:`, ...lines].join('\n');
}
