import { suggestChoice } from '../../base/text/near-miss.js';
import { quote } from '../../base/text/printable.js';
import { usageError } from '../../base/text/usage-error.js';

/**
 * Throws unless `options` is an object with only known keys. A misspelled option would otherwise be ignored silently.
 */
export function checkOptions(options: unknown, known: readonly string[], call: string): Record<string, unknown> {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw usageError(
      `${call}() got ${quote(options)}`,
      'That is not an options object.',
      `Pass { ${known.join(', ')} }.`,
    );
  }
  const unknownKey = Object.keys(options).find((key) => !known.includes(key));
  if (unknownKey === undefined) return options as Record<string, unknown>;
  throw usageError(
    `${call}() got the option ${quote(unknownKey)}`,
    'It has no such option.',
    suggestChoice(unknownKey, known),
  );
}
