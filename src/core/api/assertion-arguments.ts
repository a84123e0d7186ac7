// The forms in which people write an assertion, brought into one.

import { types } from 'node:util';
import { isRecord } from '../../base/runtime/is-record.js';
import { isWarningClass } from '../warning/categories.js';
import type { Category } from '../warning/classes.js';
import { isError } from '../warning/error-fields.js';
import { checkCategories } from './expectation.js';
import { noticeMissingCategory } from './likely-mistakes-in-calls.js';

/** An arrow without parameters has no way to see what is passed to it. */
const TAKES_NOTHING = /^(async\s*)?\(\s*\)\s*=>/;
/** `'legacy()'`, as pytest once took code to run. */
const CALL_AS_TEXT = /^[\w$.]+\(.*\);?$/s;

export interface Arguments {
  /** Undefined if the call names none. */
  readonly categories: Category[] | undefined;
  /** `options?, fn?, ...args` */
  readonly rest: readonly unknown[];
}

/** `takesCategory` is false for `deprecatedCall`. */
export function readAssertionArguments(all: readonly unknown[], call: string, takesCategory: boolean): Arguments {
  const given = inUsualOrder(all, takesCategory);
  const [first, second, ...others] = given;
  if (!takesCategory || isFunction(first) || isRecord(first) || types.isRegExp(first)) {
    return { categories: undefined, rest: types.isRegExp(first) ? given.with(0, { match: first }) : given };
  }

  const isMissing = first === undefined && given.length !== 1;
  if (isMissing && given.length > 0) noticeMissingCategory(call);
  const isPattern =
    types.isRegExp(second) || (typeof second === 'string' && (others.length > 0 || !CALL_AS_TEXT.test(second)));
  return {
    categories: isMissing ? undefined : checkCategories(first, call),
    rest: isPattern ? [{ match: second }, ...others] : given.slice(1),
  };
}

/** `assert.throws` has the function first. What follows it here is passed to it, unless it plainly takes nothing. */
function inUsualOrder(given: readonly unknown[], takesCategory: boolean): readonly unknown[] {
  const at = given.findIndex(isFunction);
  const [before, fn, after] = [given.slice(0, Math.max(0, at)), given[at], given.slice(at + 1)];
  if (at < 0 || after.length === 0 || !TAKES_NOTHING.test(Function.prototype.toString.call(fn))) return given;
  const expected = [...before, ...after];
  const patterns = expected.slice(takesCategory && isWarningClass(expected[0]) ? 1 : 0);
  return patterns.length === 0 || (patterns.length === 1 && types.isRegExp(patterns[0])) ? [...expected, fn] : given;
}

/** An error class is a category, right or wrong. Running it as the function would pass for nothing. */
function isFunction(value: unknown): boolean {
  return typeof value === 'function' && value !== Error && !isError(value.prototype);
}
