// A path under the root is kept as it is, apart from what is plainly made anew each time.

import { locatePackage } from '../../base/packages/paths.js';
import { randomness } from '../../base/text/randomness.js';

export const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;
const HEX_HASH = /(?<![a-z\d])(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{7,}(?![a-z\d])|(?<=\.)\d{8}(?=\.)/gi;
/** A migration's name starts with its time, which never changes. */
const TIMESTAMP = /(?<![a-z\d])\d{10,}(?![a-z\d])(?![-_.]?[a-z]+\w*\.|[-_][a-z])|(?<=[-_.])\d{10,}(?![a-z\d])/gi;
const TEMPORARY = /^\.?te?mp(?![a-z])/i;

/** A relative path without what a package manager, a bundler or a temporary name put into it. */
export function maskPath(path: string, isInText: boolean): string {
  const located = locatePackage(path);
  const names = (located === undefined ? path : `node_modules/${located.name}/${located.inner}`).split('/');
  return names
    .map((name, index) =>
      maskName(
        name,
        index === names.length - 1,
        names.slice(0, index + 1).some((each) => TEMPORARY.test(each)),
      ),
    )
    .join('/')
    .replace(isInText ? /\d+\.\d+\.\d+(-[\w.]+?(?=\/))?/g : /(?<=[@/])v?\d+\.\d+\.\d+(?=\/)/g, '<version>')
    .replace(isInText ? /(?<!\d)\d{4}-\d\d-\d\d(?:T[\d:.-]+Z)?(?![-_][a-z]|\d)/g : /$^/, '<time>');
}

/** An id such as nanoid's, after any words that introduce it. */
export function maskRandomId(token: string): string {
  const [, words = '', id = ''] = /^((?:(?:[A-Z]?[a-z]{3,})+[-_])*)(.*)$/.exec(token) ?? [];
  // Constants and the names of ciphers are full of digits and abbreviations.
  const isName = !/[a-z]/.test(id) || (!/[A-Z]/.test(id) && /[-_]/.test(id));
  const threshold = id.length < 8 ? (words && id.length >= 6 ? 2.5 : Infinity) : 1.5 + id.length * 0.15;
  return !isName && randomness(id) >= threshold ? `${words}<n>` : token;
}

function maskName(given: string, isLast: boolean, isTemporary: boolean): string {
  const name = given.replace(UUID, '<n>').replace(HEX_HASH, '<n>').replace(TIMESTAMP, '<n>');
  // A bundler's hash has eight characters before the extension, and mkdtemp adds six to the end of a folder's name.
  const [, start = '', end = '', extension = ''] =
    (isLast ? /^(.*[-.]|)([\w-]{8})((?:\.[a-z]+)+)$/.exec(name) : undefined) ??
    /^(.*)([a-zA-Z\d]{6})()$/.exec(name) ??
    [];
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
