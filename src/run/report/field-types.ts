// The value types of an entry's fields: how each is read from a report, and rebased to another root.

import type { Line } from '../../base/text/line.js';
import type { Outcome } from '../../core/warning/outcome.js';
import { type Fields, storedPath } from './files/stored-file.js';
import { moveProjectPaths } from './masking.js';

/** Converts a path relative to one root into a path relative to another. */
export type MovePath = (path: string) => string;

export interface FieldType<Value> {
  /** Throws a usage error if the key holds a value of another type. */
  read(fields: Fields, key: string): Value;
  /** Present if the value contains paths that are relative to the root. */
  move?(value: Value, move: MovePath, entry: { readonly message?: string; readonly blame?: Blame }): Value;
}

export interface Blame extends Line {
  readonly package?: string | undefined;
}

const OUTCOMES: readonly Outcome[] = ['shown', 'ignored', 'repeated', 'recorded', 'collected', 'thrown'];

export const TEXT: FieldType<string> = { read: (fields, key) => fields.text(key) };
export const TEXTS: FieldType<readonly string[]> = { read: (fields, key) => fields.texts(key) };
export const COUNT: FieldType<number> = { read: (fields, key) => fields.count(key) };
export const FLAG: FieldType<true | undefined> = { read: (fields, key) => fields.isSet(key) || undefined };
export const OUTCOME: FieldType<Outcome> = { read: (fields, key) => fields.oneOf(key, OUTCOMES) };

export const MASKED_TEXT: FieldType<string> = {
  ...TEXT,
  move: (text, move, { message = '' }) => moveProjectPaths(text, message, move),
};

export const PATH: FieldType<string> = {
  read: (fields, key) => storedPath(fields.text(key)),
  move: (path, move) => move(path),
};

/** A file in a package is named `node_modules/<name>/…` from any root. */
export const BLAMED_PATH: FieldType<string> = {
  ...TEXT,
  move: (path, move, { blame }) => (blame?.package === undefined ? move(path) : path),
};

export const LINE: FieldType<Line> = { read: (fields, key) => readLine(fields.object(key)), move: moveLine };

export const BLAME: FieldType<Blame> = {
  read: (fields, key) => ({ ...LINE.read(fields, key), package: fields.object(key).optionalText('package') }),
  move: moveLine,
};

export function readLine(fields: Fields): Line {
  return { filename: PATH.read(fields, 'filename'), lineno: fields.count('lineno') };
}

export function moveLine<Moved extends Line>(line: Moved, move: MovePath): Moved {
  return { ...line, filename: move(line.filename) };
}
