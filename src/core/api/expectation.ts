import { quote } from '../../base/text/printable.js';
import type { Category } from '../warning/classes.js';
import type { Kind } from '../warning/kind.js';

/** The categories and the text that an assertion or a recorder search looks for. */
export class Expectation {
  constructor(
    /** A warning must be of at least one of these. */
    readonly categories: readonly Category[],
    readonly match?: string | RegExp,
    readonly exact = false,
  ) {}

  isMetBy({ kind, message }: { kind: Kind; message: string }): boolean {
    return this.hasKind(kind) && this.hasText(message);
  }

  hasText(message: string): boolean {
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
