import { readFileSync, statSync } from 'node:fs';
import { attempt } from '../../base/runtime/debug.js';
import { withRealFs } from '../../base/runtime/stubs.js';
import { detachString } from '../../base/text/clip.js';
import type { Line } from '../../base/text/line.js';
import type { Place } from './place.js';

const MAX_FILE_BYTES = 16 * 2 ** 20;
const MAX_LINE_LENGTH = 240;
const MAX_REMEMBERED = 1000;

type SourcePoint = Line & { readonly column?: number };

/** Source lines by file, version and position, so that a repeated warning does not read its file each time. */
const remembered = new Map<string, string | undefined>();
/** The last file that was read, since the next place is often in it too. It is held weakly, as a bundle is large. */
let latest: { version: string; lines: WeakRef<string[]> } | undefined;

/** The trimmed source text at a place, or undefined if the file cannot be read. @internal */
export function sourceLine(place: SourcePoint | undefined): string | undefined {
  return attempt(`read ${place?.filename}`, () => place && withRealFs(() => readLine(place)));
}

/** All lines of a file, or none if it cannot be read. @internal */
export function sourceLines(filename: string): readonly string[] {
  return attempt(`read ${filename}`, () => withRealFs(() => linesOf(filename, versionOf(filename)))) ?? [];
}

function readLine({ filename, lineno, column = 1 }: SourcePoint): string | undefined {
  const version = versionOf(filename);
  const key = `${version}\0${lineno}\0${column}`;
  if (!remembered.has(key)) {
    const line = linesOf(filename, version)[lineno - 1];
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    remembered.set(key, line && detachString(excerpt(line, column)));
  }
  return remembered.get(key);
}

function versionOf(filename: string): string | undefined {
  const stats = statSync(filename);
  return stats.isFile() && stats.size <= MAX_FILE_BYTES ? `${filename}\0${stats.mtimeMs}\0${stats.size}` : undefined;
}

function linesOf(filename: string, version: string | undefined): string[] {
  if (version === undefined) return [];
  const known = latest?.version === version ? latest.lines.deref() : undefined;
  const lines = known ?? readFileSync(filename, 'utf8').split(/\r\n|[\n\r\u2028\u2029]/);
  latest = { version, lines: new WeakRef(lines) };
  return lines;
}

function excerpt(line: string, column: number): string {
  if (line.trim().length <= MAX_LINE_LENGTH) return line.trim();
  // In minified code, only the part around the column is shown.
  const start = Math.max(0, column - 1 - MAX_LINE_LENGTH / 4);
  const end = start + MAX_LINE_LENGTH;
  return `${start > 0 ? '…' : ''}${line.slice(start, end).trim()}${end < line.length ? '…' : ''}`;
}

const checked = new WeakMap<Place, Place>();

/** The place, with the line 0 if its file is shorter than that, as when compiled code has no source map. @internal */
export function withinFile(place: Place | undefined): Place | undefined {
  if (place !== undefined && !checked.has(place)) {
    const { length } = sourceLines(place.filename);
    checked.set(place, length > 0 && place.lineno > length ? { ...place, lineno: 0 } : place);
  }
  return place && checked.get(place);
}
