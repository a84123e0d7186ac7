import { quote } from '../../base/text/printable.js';
import { refusal } from '../../base/text/refusal.js';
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
 * @example
 * process.on('warning', (error) => logger.warn({ blame: toWarning(error).blame }, error.message));
 */
export function toWarning(error: Error): Warning {
  if (!isError(error)) {
    throw refusal(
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
