// The lines of an entry, stored so that git cannot merge them wrongly. Each text has a row of its own, with how many
// lines have it. Two branches may each add one such line, and so both change a 1 into a 2, which git would take for
// one change. So a row that changes also gets a stamp of its source file: those differ, and git reports a conflict.

import { resolve } from 'node:path';
import { groupBy } from '../../base/runtime/group-by.js';
import { lazy } from '../../base/runtime/memoize.js';
import { readText } from '../../base/runtime/read-text.js';
import { digest } from '../../base/text/clip.js';
import type { Fields } from '../report/files/stored-file.js';
import type { Accepted } from './baseline-file.js';

/** By fingerprint, a text such as `2 in kqzwha`. */
export type Rows = Readonly<Record<string, string>>;

/** In place of a fingerprint, for the lines whose text could not be read. */
const UNREAD = 'unread';
const ROW = /^\d{1,5}\b/;
const STAMP_LENGTH = 6;

export function readRows(fields: Fields): Pick<Accepted, 'count' | 'fingerprints' | 'rows'> {
  const isRow = (value: unknown): boolean => typeof value === 'string' && ROW.test(value);
  const rows = fields.keys.map(
    (key) => [key, fields.read<string>(key, 'text that starts with a count', isRow)] as const,
  );
  const all = rows.flatMap(([key, row]): string[] => Array(countIn(row)).fill(key));
  return { count: all.length, fingerprints: all.filter((key) => key !== UNREAD), rows: Object.fromEntries(rows) };
}

/** Undefined for a warning without a line, of which there can be only one. `before` are kept where they still hold. */
export function rowsOf(entry: Accepted, before: Rows | undefined, root: string): Rows | undefined {
  const { file = '', count, fingerprints, linenos = [] } = entry;
  if (linenos.every((lineno) => lineno === 0)) return entry.linenos === undefined ? entry.rows : undefined;
  const stamp = lazy(() =>
    digest(`${linenos}${readText(resolve(root, file)).replaceAll('\r', '')}`).slice(0, STAMP_LENGTH),
  );
  const keys = [...fingerprints, ...Array<string>(count - fingerprints.length).fill(UNREAD)];
  const rows = [...groupBy(keys.sort(), String)].map(([key, { length }]) => {
    const old = before?.[key];
    return [key, old !== undefined && countIn(old) === length ? old : `${length} in ${stamp()}`];
  });
  return Object.fromEntries(rows);
}

function countIn(row: string): number {
  return Number.parseInt(row, 10);
}
