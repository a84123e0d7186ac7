import type { Callable } from '../../base/runtime/shared-state.js';
import { clip } from '../../base/text/clip.js';
import { plural } from '../../base/text/plural.js';
import { printable, quote } from '../../base/text/printable.js';
import { reasonOf } from '../../base/text/refusal.js';
import { describeWarning } from '../warning/describe.js';
import type { Emission } from '../warning/emission.js';
import { isError, readField } from '../warning/error-fields.js';

const MAX_LISTED = 20;
const MAX_CAUSE_LENGTH = 500;

/** The stack at a call, kept for a failure that comes after an `await`, when the caller is no longer on it. */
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
 * Jest and a TAP reporter print no `cause`, and every runner prints the stack. The message must not quote the error, or a
 * check on what the call throws would take this failure for it.
 */
export function setCause(failure: Error, cause: unknown): void {
  Object.defineProperty(failure, 'cause', { value: cause, configurable: true, writable: true });
  const text = isError(cause) ? `${readField(cause, 'name')}: ${reasonOf(cause)}` : quote(cause);
  const frame = isError(cause) ? /\n {4}at .*/.exec(readField(cause, 'stack') ?? '')?.[0] : undefined;
  failure.stack += `\n    at the function, which threw ${printable(clip(text, MAX_CAUSE_LENGTH))}${frame ?? ''}`;
}

export function listArrivals(emissions: readonly Emission[]): string {
  if (emissions.length === 0) return 'No warning arrived.';
  const lines = emissions.slice(0, MAX_LISTED).map((emission) => `  ${describeWarning(emission, emission.site)}`);
  if (emissions.length > MAX_LISTED) lines.push(`  and ${emissions.length - MAX_LISTED} more`);
  return [`${plural(emissions.length, 'warning')} arrived:`, ...lines].join('\n');
}
