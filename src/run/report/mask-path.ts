// Masks the parts of a project path that change on every run, such as hashes and temporary names.

import { locatePackage } from '../../base/packages/paths.js';
import { randomness } from '../../base/text/randomness.js';

export const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;
const HEX_HASH = /(?<![a-z\d])(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{7,}(?![a-z\d])|(?<=\.)\d{8}(?=\.)/gi;
/** Matches timestamps, except at the start of a name such as a database migration's, where they never change. */
const TIMESTAMP = /(?<![a-z\d])\d{10,}(?![a-z\d])(?![-_.]?[a-z]\w{0,255}\.|[-_][a-z])|(?<=[-_.])\d{10,}(?![a-z\d])/gi;
const TEMPORARY = /^\.?te?mp(?![a-z])/i;
/** Words with a separator after them, such as `session-` or `myCache_`. */
const LEADING_WORDS = /^(?:[A-Z]?[a-z]{3,}(?:[A-Z][a-z]{3,})*[-_])*/;
/** The longest name that common file systems allow. */
const MAX_NAME_LENGTH = 255;
// Bounded input: a name of up to MAX_NAME_LENGTH characters.
const HASHED_FILE_NAME = /^(.*[-.]|)([\w-]{8})((?:\.[a-z]+)+)$/;

/** Masks the versions, hashes and temporary names in a relative path. */
export function maskPath(path: string, isInText: boolean): string {
  const located = locatePackage(path);
  const names = (located === undefined ? path : `node_modules/${located.name}/${located.inner}`).split('/');
  const firstTemporary = names.findIndex((name) => TEMPORARY.test(name));
  return names
    .map((name, index) => maskName(name, index === names.length - 1, firstTemporary >= 0 && index >= firstTemporary))
    .join('/')
    .replace(isInText ? /(?<!\d)\d+\.\d+\.\d+(-[\w.]+?(?=\/))?/g : /(?<=[@/])v?\d+\.\d+\.\d+(?=\/)/g, '<version>')
    .replace(isInText ? /(?<!\d)\d{4}-\d\d-\d\d(?:T[\d:.-]+Z)?(?![-_][a-z]|\d)/g : /$^/, '<time>');
}

/** Masks a token that looks like a random id, such as nanoid's. Leading words, as in `session-`, are kept. */
export function maskRandomId(token: string): string {
  const words = LEADING_WORDS.exec(token)?.[0] ?? '';
  const id = token.slice(words.length);
  // Constants and cipher names are full of digits and abbreviations, but are not random.
  const isName = !/[a-z]/.test(id) || (!/[A-Z]/.test(id) && /[-_]/.test(id));
  const threshold = id.length < 8 ? (words && id.length >= 6 ? 2.5 : Infinity) : 1.5 + id.length * 0.15;
  return !isName && randomness(id) >= threshold ? `${words}<n>` : token;
}

function maskName(given: string, isLast: boolean, isTemporary: boolean): string {
  const name = given.replace(UUID, '<n>').replace(HEX_HASH, '<n>').replace(TIMESTAMP, '<n>');
  if (name.length > MAX_NAME_LENGTH) return name.replace(/[\w-]{8,}/g, maskRandomId);
  // A bundler's hash has eight characters before the extension, and mkdtemp adds six to the end of a folder's name.
  const [, start = '', end = '', extension = ''] =
    (isLast ? HASHED_FILE_NAME.exec(name) : undefined) ?? /^(.*)([a-zA-Z\d]{6})()$/.exec(name) ?? [];
  const isSetOff = /[-_.]$/.test(start);
  // The end of a longer id is masked with the rest of it.
  const isPartOfId = !isSetOff && maskRandomId(start + end) !== start + end;
  const isWord = /^[A-Z]?[a-z]*[-_]?[vV]?\d+$/.test(end);
  const masked = !isPartOfId && !isWord && randomness(end) >= (isSetOff ? 1.5 : 2.5) ? `${start}<n>${extension}` : name;
  return (isTemporary ? masked.replace(/(?<![a-z\d])\d{3,}(?![a-z\d])/gi, '<n>') : masked).replace(
    /[\w-]{8,}/g,
    maskRandomId,
  );
}
