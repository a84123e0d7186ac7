import { readFileSync, statSync } from 'node:fs';
import { withRealFs } from '../runtime/real-fs.js';

const MAX_FILE_BYTES = 16 * 2 ** 20;
const MAX_LINE_LENGTH = 240;

interface Position {
  readonly filename: string;
  readonly lineno: number;
  readonly column?: number;
}

/** The trimmed source text at a place, or undefined if the file cannot be read. @internal */
export function sourceLine(place: Position | undefined): string | undefined {
  return place && sourceReader()(place);
}

/** The same for many places in a row. Each run of places in one file reads it once. @internal */
export function sourceReader(): (place: Position) => string | undefined {
  let current: string | undefined;
  let lines: string[] = [];
  return ({ filename, lineno, column = 1 }) => {
    if (filename !== current) [current, lines] = [filename, withRealFs(() => readLines(filename))];
    const line = lines[lineno - 1];
    if (line === undefined || line.trim().length <= MAX_LINE_LENGTH) return line?.trim();
    // Minified code: the part around the column is all that anyone can read.
    const start = Math.max(0, column - 1 - MAX_LINE_LENGTH / 4);
    const end = start + MAX_LINE_LENGTH;
    return `${start > 0 ? '…' : ''}${line.slice(start, end).trim()}${end < line.length ? '…' : ''}`;
  };
}

function readLines(filename: string): string[] {
  try {
    const stats = statSync(filename);
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) return [];
    return readFileSync(filename, 'utf8').split(/\r\n|[\n\r\u2028\u2029]/);
  } catch {
    return [];
  }
}
