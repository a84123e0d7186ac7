// Calls that are legal, and most likely check less than they seem to. A released program may mean them, so each gets a
// notice rather than an error.

import { types } from 'node:util';
import { isRecord } from '../../base/runtime/is-record.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { quote } from '../../base/text/printable.js';
import { nearMissNotice } from '../rules/likely-mistakes.js';
import { notice } from '../sources/notice.js';
import { isWarningClass } from '../warning/categories.js';
import type { Category } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import { isNodeCode } from '../warning/kind.js';

/** `warns(SyntaxWarning, fn)`, where the import of that name came out undefined. */
export function noticeMissingCategory(call: string): void {
  notice(
    `${call}() got undefined as its category, so it takes any warning. Check the import, or pass Warning to mean any.`,
  );
}

/** What follows the function is passed to it, which one that declares no such parameter can hardly want. */
export function noticeMisplacedOptions(
  call: string,
  fn: Callable,
  args: readonly unknown[],
  known: readonly string[],
): void {
  const looksLikeOptions = (value: unknown): boolean =>
    isRecord(value) && Object.keys(value).length > 0 && Object.keys(value).every((key) => known.includes(key));
  const unused = args.slice(call === 'catchWarnings' ? 0 : fn.length);
  const options = unused.find(looksLikeOptions);
  const expected = unused.find(
    (value) => isWarningClass(value) || types.isRegExp(value) || (typeof value === 'string' && isNodeCode(value)),
  );
  const what =
    options === undefined
      ? expected && (typeof expected === 'function' ? expected.name : quote(expected))
      : `{ ${Object.keys(options as object).join(', ')} }`;
  if (what) notice(`${call}() got ${what} after the function, where it checks nothing. Put it before the function.`);
}

export function noticeGenerator(call: string, fn: Callable): void {
  if (types.isGeneratorFunction(fn)) {
    notice(`${call}() got a generator, whose body does not run when it is called. Pass () => [...generator()].`);
  }
}

/** With a category that nothing has, `doesNotWarn` would pass whatever happens. `others` are the warnings that came. */
export function noticeImpossibleCategories(categories: readonly Category[], others: readonly Emission[]): void {
  for (const category of categories) {
    if (typeof category !== 'string' || others.some(({ kind }) => kind.is(category))) continue;
    const isNameLike = /^[\w*]*(Warning|[A-Z][A-Z\d_*]{2})$/.test(category);
    const isText = /\s/.test(category) || (!isNameLike && others.some(({ message }) => message.includes(category)));
    const text = isText
      ? `doesNotWarn() takes ${quote(category)} as a type or a code. For text, write doesNotWarn({ match: ${quote(category)} }, fn).`
      : /[,|]/.test(category)
        ? `doesNotWarn() takes ${quote(category)} as one name. For several, pass an array.`
        : nearMissNotice(category, 'doesNotWarn()');
    if (text !== undefined) notice(text);
  }
}
