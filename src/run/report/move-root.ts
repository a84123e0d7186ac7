import { resolve } from 'node:path';
import { fromRoot } from '../../base/packages/paths.js';
import { type Entry, fileOfTitle, tracesOf, withTraces } from './entry.js';
import { fieldsWhere, fieldValues } from './entry-fields.js';
import { type MovePath, moveLine } from './field-types.js';

const FIELDS_WITH_PATHS = fieldsWhere(({ type }) => type.move);

/**
 * Returns a function that rebases paths between two absolute roots, which need not exist. Names such as `[eval]` are
 * kept.
 */
export function pathMover(from: string, to: string): MovePath {
  return (path) => (path[0] === '[' ? path : fromRoot(resolve(from, path), to) || '.');
}

/** The entry as a run with the other root would have recorded it. */
export function moveEntry(entry: Entry, move: MovePath): Entry {
  const fields = fieldValues(
    FIELDS_WITH_PATHS,
    (name, { type }) => entry[name] && type.move?.(entry[name], move, entry),
  );
  const moveTitle = (title: string): string => move(fileOfTitle(title)) + title.slice(fileOfTitle(title).length);
  const owners = entry.owners.map(([title, count]) => [moveTitle(title), count] as const);
  const traces = tracesOf(entry).map((trace) => ({ ...trace, lines: trace.lines.map((line) => moveLine(line, move)) }));
  return withTraces({ ...entry, ...fields, owners }, traces);
}
