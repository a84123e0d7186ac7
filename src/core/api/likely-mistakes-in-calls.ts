// Notices for calls that are valid but probably check less than their author meant. They are not errors, because an
// existing program may rely on them.

import { types } from 'node:util';
import { isRecord } from '../../base/runtime/is-record.js';
import { nearMiss } from '../../base/text/near-miss.js';
import { quote } from '../../base/text/printable.js';
import { nearMissNotice } from '../rules/likely-mistakes.js';
import { notice } from '../sources/notice.js';
import { isWarningClass } from '../warning/categories.js';
import type { Category } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import { looksLikeCode } from '../warning/kind.js';
import type { Signature } from './arguments.js';

/** `warns(SyntaxWarning, fn)`, where the import of that name came out undefined. */
export function noticeMissingCategory(call: string): void {
  notice(
    `${call}() got undefined as its category, so it takes any warning. Check the import, or pass Warning to mean any.`,
  );
}

/** Prints a notice if an argument that goes to the function under test looks like an expectation. */
export function noticeMisplacedExpectation({ name, options }: Signature, args: readonly unknown[]): void {
  const looksLikeExpectation = (value: unknown): boolean => {
    if (typeof value === 'string') return looksLikeCode(value) || value.endsWith('Warning');
    if (Array.isArray(value)) return value.some((each) => !Array.isArray(each) && looksLikeExpectation(each));
    if (!isRecord(value)) return isWarningClass(value) || types.isRegExp(value);
    return Object.keys(value).length > 0 && Object.keys(value).every((key) => options.includes(key));
  };
  const found = args.find(looksLikeExpectation);
  if (found === undefined) return;
  const what = typeof found === 'function' ? found.name : quote(found);
  const fix =
    'Put it before the function, or if it is meant for that function, make the call inside an arrow function.';
  notice(`${name}() got ${what} after the function, and passed it on unchecked. ${fix}`);
}

/** Prints a notice for a category that is probably a typo, since a negative assertion on it can never fail. */
export function noticeImpossibleCategories(
  call: string,
  categories: readonly Category[],
  arrived: readonly Emission[],
): void {
  for (const category of categories) {
    if (typeof category !== 'string' || arrived.some(({ kind }) => kind.is(category))) continue;
    const text = describeImpossible(category, arrived) ?? nearMissNotice(category, '')?.trimStart();
    if (text !== undefined) notice(`${call}() ${text}`);
  }
}

function describeImpossible(category: string, arrived: readonly Emission[]): string | undefined {
  const name = quote(category);
  if (/\s/.test(category)) return `takes ${name} as a type or a code. For text, pass { match: ${name} }.`;
  if (/[,|]/.test(category)) return `takes ${name} as one name. For several, pass an array.`;

  // DEP0005 is no misspelling of DEP0006, so only names with the same digits are candidates.
  const digitsOf = (text: string): string => text.replace(/\D/g, '');
  const names = new Set(arrived.flatMap(({ kind }) => [kind.name, kind.code ?? []].flat()));
  const candidates = [...names].filter((each) => digitsOf(each) === digitsOf(category));
  const meant = /^DEP\d{1,3}$/i.test(category)
    ? `DEP${digitsOf(category).padStart(4, '0')}`
    : category.includes('*')
      ? undefined
      : nearMiss(category, candidates);
  return meant && `names ${name}. Did you mean ${quote(meant)}?`;
}
