// In an entry's message or file, `<*>` matches any characters other than whitespace. Users add it for changing values
// that the automatic masks cannot tell from words.

import { matchesPattern } from '../../base/text/matches-pattern.js';
import type { Entry } from '../report/entry.js';
import { type BaselineKey, baselineKeyOf, classOf, withoutPlurals } from '../report/identity.js';
import { textMasker } from '../report/masking.js';
import type { Accepted } from './baseline-file.js';

const WILDCARD = '<*>';
const ANY_WORD = { allows: /\S/ };
const mask = textMasker(undefined);

export function hasWildcard({ file, message }: BaselineKey): boolean {
  return `${file} ${message}`.includes(WILDCARD);
}

/** Whether an entry with a wildcard matches a group's key. */
export function matchesWildcards(entry: BaselineKey, key: BaselineKey): boolean {
  return (
    classOf(entry) === key.name &&
    entry.code === key.code &&
    matches(entry.file, key.file) &&
    // Someone may have typed the rest of the text as it is printed, and not as it is masked.
    [entry.message, entry.message && mask(entry.message)].some((message) =>
      matches(withoutPlurals(message), withoutPlurals(key.message)),
    )
  );
}

/**
 * Returns the key that an update stores for a group. It keeps the wildcards of a matching entry in the old baseline.
 */
export function keyKeepingWildcards(group: Entry, before: readonly Accepted[]): BaselineKey {
  const key = baselineKeyOf(group);
  const fits = (entry: BaselineKey): boolean => matchesWildcards(entry, key);
  // The blame may have moved to another file since an older version wrote the entry.
  const kept =
    before.find(fits) ??
    before
      .map((entry) => ({ ...entry, file: key.file }))
      .filter(hasWildcard)
      .find(fits);
  return kept === undefined ? key : { ...key, file: kept.file, message: kept.message };
}

/** Suggests a wildcard entry if a new group differs in just one word from an entry that no longer occurs. */
export function suggestWildcard(group: Entry, gone: Iterable<Accepted>): Omit<Accepted, 'fingerprints'> | undefined {
  const key = baselineKeyOf(group);
  for (const entry of gone) {
    if (classOf(entry) !== key.name || entry.code !== key.code) continue;
    const message = entry.file === key.file ? generalise(entry.message, key.message, /(\s+)/) : undefined;
    if (message !== undefined) return { ...key, message, count: entry.count };
    const file = entry.message === key.message ? generalise(entry.file, key.file, /(\/)/) : undefined;
    // A file with a whole new name is a new file.
    if (file !== undefined && /[-_.]<\*>/.test(file)) return { ...key, file, count: entry.count };
  }
  return undefined;
}

function matches(pattern: string | undefined, text: string | undefined): boolean {
  if (pattern === undefined || text === undefined) return pattern === text;
  return matchesPattern(
    pattern.split(WILDCARD).flatMap((part, index) => (index === 0 ? [part] : [ANY_WORD, part])),
    text,
  );
}

/** Replaces the one differing word with `<*>`, keeping common parts up to punctuation, as in `./fixture-<*>/app`. */
function generalise(a = '', b = '', separator: RegExp): string | undefined {
  const [wordsOfA, wordsOfB] = [a.split(separator), b.split(separator)];
  const differing = wordsOfA.flatMap((word, index) => (word === wordsOfB[index] ? [] : [index]));
  const [index] = differing;
  if (index === undefined || differing.length > 1 || wordsOfA.length !== wordsOfB.length || wordsOfA.length === 1)
    return undefined;
  const [partsOfA = [], partsOfB = []] = [wordsOfA, wordsOfB].map((words) =>
    words[index]?.split(/([^\p{L}\p{N}<*>])/u),
  );
  const room = Math.min(partsOfA.length, partsOfB.length) - 1;
  let [head, tail] = [0, 0];
  while (head < room && partsOfA[head] === partsOfB[head]) head++;
  while (head + tail < room && partsOfA.at(-1 - tail) === partsOfB.at(-1 - tail)) tail++;
  const [start, end] = [partsOfA.slice(0, head).join(''), partsOfA.slice(partsOfA.length - tail).join('')];
  return wordsOfA.with(index, start + WILDCARD + end).join('');
}
