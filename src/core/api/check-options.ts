import { suggestChoice } from '../../base/text/near-miss.js';
import { quote } from '../../base/text/printable.js';
import { refusal } from '../../base/text/refusal.js';

/** Refuses anything but an object of known options, since a misspelled one would silently do nothing. */
export function checkOptions(options: unknown, known: readonly string[], call: string): Record<string, unknown> {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw refusal(`${call}() got ${quote(options)}`, 'That is not an options object.', `Pass { ${known.join(', ')} }.`);
  }
  const unknownKey = Object.keys(options).find((key) => !known.includes(key));
  if (unknownKey === undefined) return options as Record<string, unknown>;
  throw refusal(
    `${call}() got the option ${quote(unknownKey)}`,
    'It has no such option.',
    suggestChoice(unknownKey, known),
  );
}
