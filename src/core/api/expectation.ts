import { types } from 'node:util';
import { quote } from '../../base/text/printable.js';
import { refusal } from '../../base/text/refusal.js';
import { isWarningClass } from '../warning/categories.js';
import type { Category } from '../warning/classes.js';
import type { Kind } from '../warning/kind.js';

/** What an assertion or a search asks for. */
export class Expectation {
  constructor(
    /** Any one of them will do. */
    readonly categories: readonly Category[],
    readonly match?: string | RegExp,
    readonly exact = false,
  ) {}

  isMetBy({ kind, message }: { kind: Kind; message: string }): boolean {
    if (!this.hasKind(kind)) return false;
    // `search` ignores the `lastIndex` that a global expression keeps.
    return typeof this.match === 'string'
      ? message.includes(this.match)
      : !this.match || message.search(this.match) >= 0;
  }

  hasKind(kind: Kind): boolean {
    return this.categories.some((category) => kind.is(category, this.exact));
  }

  /** `UserWarning or DEP0005 matching /old/` */
  toString(): string {
    const names = this.categories.map((category) => (typeof category === 'string' ? category : category.name));
    return `${names.join(' or ')}${this.match === undefined ? '' : ` matching ${quote(this.match)}`}`;
  }
}

/** One category or a list of them, checked. `call` is the name of the function that got it. */
export function checkCategories(expected: unknown, call: string): Category[] {
  const categories = [expected].flat();
  const refuse = (problem: string, repair: string): TypeError =>
    refusal(`${call}() got ${quote(expected)}`, problem, repair);
  if (categories.length === 0) throw refuse('The list is empty.', 'Name a category, or use Warning for any.');
  for (const category of categories) {
    if (category === null) {
      throw refuse('null is not a category.', 'Use warns(fn) for any warning, or doesNotWarn(fn) for none.');
    }
    if (typeof category === 'string' && /[();=]/.test(category)) {
      throw refuse('That looks like code, and only a function can be run.', `Call ${call}(() => ${category}).`);
    }
    if (!isWarningClass(category) && (typeof category !== 'string' || category === '')) {
      throw refuse('That is not a category.', 'Pass a class that extends Warning, a type name or a code.');
    }
  }
  return categories as Category[];
}

export function checkMatch(match: unknown, call: string): string | RegExp | undefined {
  if (match === undefined || typeof match === 'string' || types.isRegExp(match)) return match;
  throw refusal(`${call}() got match: ${quote(match)}`, 'That cannot match text.', 'Pass a substring or a RegExp.');
}
