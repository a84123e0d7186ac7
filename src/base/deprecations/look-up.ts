import { type Deprecation, removedIn } from './deprecation.js';
import { DEPRECATIONS } from './table.js';

const byCode = new Map(DEPRECATIONS.map((row) => [row.code, row]));

export function deprecationOf(code: string | undefined): Deprecation | undefined {
  return byCode.get(code ?? '');
}

/** Returns the fields that a report adds to an entry with one of Node's codes. */
export function outlookOf(code: string | undefined): { removedIn?: number | undefined; replacement?: string } {
  const row = deprecationOf(code);
  return row === undefined
    ? {}
    : { removedIn: removedIn(row), replacement: row.replacement ?? `nothing: ${row.instead}` };
}

export function stopsWorkingBy(code: string | undefined, major: number): boolean {
  return (outlookOf(code).removedIn ?? Infinity) <= major;
}

/** `use new URL()` or `drop the call` */
export function adviceOf({ replacement, instead }: Deprecation): string {
  return instead ?? `use ${replacement}`;
}
