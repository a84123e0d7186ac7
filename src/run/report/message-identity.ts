// The text that identifies a warning: its whole message, masked, except for names that appear in the source code.

import { statSync } from 'node:fs';
import { attempt } from '../../base/runtime/debug.js';
import { memoizeLast } from '../../base/runtime/memoize.js';
import { readText } from '../../base/runtime/root.js';
import { withRealFs } from '../../base/runtime/stubs.js';
import { detachString, digest } from '../../base/text/clip.js';
import { maskPlainText, relativeToRoot, withoutPositions } from './masking.js';

export interface MessageIdentity {
  readonly stable: string;
  /** The identity that tswarn 0.2.0 and 0.3.0 computed for the same message, which their baselines store. */
  readonly former: string;
}

const MAX_STORED_LENGTH = 1000;
/** Masking takes about 0.1 s for each megabyte. Text past this length goes into the digest unmasked. */
const MAX_MASKED_LENGTH = 2 ** 20;
/** Up to 0.3.0, text past this length was ignored. */
const FORMER_MAX_LENGTH = 20_000;
const MAX_SOURCE_BYTES = 32 * 2 ** 20;
const MAX_REMEMBERED_FILES = 200;
const MAX_NAME_LENGTH = 200;

const WORD = /[\w-]+/g;
/** In the source text `'old:\nsha256'`, the word is `sha256` and not `nsha256`. */
const WORD_AFTER_ESCAPE = /(?<=\\[nrt])[\w-]+/g;
/** Replaces a name while the masks run. No mask changes a word that has only lower-case letters. */
const PLACEHOLDER = /tswarnname([q-z]{1,7})a/g;

/**
 * Returns a function that works out the identity of a message. `sourceFiles` lists the files that emitted or caused the
 * warning. They are read only if a mask has taken a word that could be a name, such as `pbkdf2Sync`.
 */
export function messageIdentifier(
  root: string,
): (message: string, sourceFiles: () => readonly string[]) => MessageIdentity {
  const fromRoot = relativeToRoot(root);
  const namesIn = nameReader();
  const analyse = memoizeLast((message) => {
    const whole = fromRoot(message);
    const text = withoutPositions(whole.slice(0, MAX_MASKED_LENGTH));
    const rest = whole.length > MAX_MASKED_LENGTH ? digest(whole.slice(MAX_MASKED_LENGTH)) : '';
    const masked = maskPlainText(text);
    const stable = detachString(masked + rest, MAX_STORED_LENGTH);
    const former =
      whole.length > FORMER_MAX_LENGTH
        ? detachString(maskPlainText(withoutPositions(whole.slice(0, FORMER_MAX_LENGTH))), MAX_STORED_LENGTH)
        : stable;
    return { text, rest, stable, former, maskedWords: masked === text ? [] : possibleNamesMissingFrom(masked, text) };
  });

  return (message, sourceFiles) => {
    const { text, rest, stable, former, maskedWords } = analyse(message);
    const sources = maskedWords.length === 0 ? [] : [...new Set(sourceFiles())].map(namesIn);
    const names = maskedWords.filter((word) =>
      spellingsOf(word).some((spelling) => sources.some((source) => source.has(spelling))),
    );
    if (names.length === 0) return { stable, former };
    return { stable: detachString(maskExcept(names, text) + rest, MAX_STORED_LENGTH), former };
  };
}

function maskExcept(names: readonly string[], text: string): string {
  const toLetters = (index: number): string => String(index).replace(/\d/g, (digit) => 'qrstuvwxyz'.charAt(+digit));
  const lettersOf = new Map(names.map((name, index) => [name, toLetters(index)]));
  const nameOf = new Map([...lettersOf].map(([name, letters]) => [letters, name]));
  const hidden = text.replace(WORD, (word) => (lettersOf.has(word) ? `tswarnname${lettersOf.get(word)}a` : word));
  return maskPlainText(hidden).replace(PLACEHOLDER, (word, letters: string) => nameOf.get(letters) ?? word);
}

/** The words that could be names, and that occur less often in the masked text than in the original. */
function possibleNamesMissingFrom(masked: string, original: string): string[] {
  const missing = new Map<string, number>();
  for (const [word] of original.matchAll(WORD)) if (couldBeName(word)) missing.set(word, (missing.get(word) ?? 0) + 1);
  for (const [word] of masked.matchAll(WORD)) if (missing.has(word)) missing.set(word, (missing.get(word) ?? 0) - 1);
  return [...missing].flatMap(([word, count]) => (count > 0 ? word : []));
}

/** False for plain words, which no mask takes for an id, and for values such as `42`, `100ms` and `GMT`. */
function couldBeName(word: string): boolean {
  if (word.length > MAX_NAME_LENGTH || !/[a-z]/i.test(word)) return false;
  if (/^-*\d/.test(word)) return word.length >= 7 && !/^\d{4}-\d\d-|^\d+[a-z]{1,2}$/i.test(word);
  return /\d/.test(word) || (word.length >= 6 && /.[A-Z]/.test(word));
}

/** A message may join a name to other words, as in `--i18nKeys`. A short part could match by chance. */
function spellingsOf(word: string): string[] {
  return [word, ...word.split('-').filter((part) => part !== word && part.length >= 6 && couldBeName(part))];
}

function nameReader(): (file: string) => ReadonlySet<string> {
  const remembered = new Map<string, ReadonlySet<string>>();
  return (file) => {
    let names = remembered.get(file);
    if (names === undefined) {
      const source = readSource(file);
      const words = new Set([...(source.match(WORD) ?? []), ...(source.match(WORD_AFTER_ESCAPE) ?? [])]);
      const spellings = [...words].filter(couldBeName).flatMap(spellingsOf);
      names = new Set(spellings.map((name) => detachString(name)));
      if (remembered.size >= MAX_REMEMBERED_FILES) remembered.clear();
      remembered.set(file, names);
    }
    return names;
  };
}

function readSource(file: string): string {
  const stats = attempt(`look at ${file}`, () => withRealFs(() => statSync(file)));
  return stats?.isFile() && stats.size <= MAX_SOURCE_BYTES ? readText(file) : '';
}
