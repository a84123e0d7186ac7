import type { Callable } from '../../base/runtime/shared-state.js';
import { plural } from '../../base/text/plural.js';
import { describeWarning } from '../warning/describe.js';
import type { Emission } from '../warning/emission.js';
import { readField } from '../warning/error-fields.js';

const MAX_LISTED = 20;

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

export function listArrivals(emissions: readonly Emission[]): string {
  if (emissions.length === 0) return 'No warning arrived.';
  const lines = emissions.slice(0, MAX_LISTED).map((emission) => `  ${describeWarning(emission, emission.site)}`);
  if (emissions.length > MAX_LISTED) lines.push(`  and ${emissions.length - MAX_LISTED} more`);
  return [`${plural(emissions.length, 'warning')} arrived:`, ...lines].join('\n');
}
