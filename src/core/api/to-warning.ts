import { quote } from '../../base/text/printable.js';
import { usageError } from '../../base/text/usage-error.js';
import { WARNING_EVENT } from '../sources/warning-event.js';
import { Warning } from '../warning/classes.js';
import { Emission } from '../warning/emission.js';
import { isError } from '../warning/error-fields.js';
import { origins } from '../warning/place.js';

const mapped = new WeakMap<Error, Warning>();

/**
 * The `Warning` for what a `'warning'` listener received, with its class, site and blame. The error itself is
 * left as it is.
 *
 * @param error What the listener received.
 * @returns The same `Warning` for each call with that error.
 * @throws {TypeError} If `error` is not an `Error`.
 * @example
 * process.on('warning', (error) => logger.warn({ blame: toWarning(error).blame }, error.message));
 */
export function toWarning(error: Error): Warning {
  if (!isError(error)) {
    throw usageError(
      `toWarning() got ${quote(error)}`,
      'That is not an Error.',
      "Pass what a 'warning' listener received.",
    );
  }
  if (error instanceof Warning && origins.has(error)) return error;
  const warning = mapped.get(error) ?? Emission.ofError(WARNING_EVENT, error, undefined).warning;
  mapped.set(error, warning);
  return warning;
}
