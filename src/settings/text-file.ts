import { readFileSync, statSync } from 'node:fs';
import { reasonOf, usageError } from '../base/text/usage-error.js';

/** A kind of input file, with the wording for its errors. */
export interface FileKind {
  /** How messages refer to it, such as `baseline`. */
  readonly noun: string;
  readonly maxMegabytes: number;
  /** What to do when the file is not there, and when its content is damaged. */
  readonly whenMissing: string;
  readonly whenDamaged: string;
  readonly whenConflicted?: string;
}

export function readTextFile(path: string, kind: FileKind): string {
  const text = readAnyText(path, kind);
  if (!hasConflict(text)) return text;
  const fix = kind.whenConflicted ?? `Resolve the conflict. ${kind.whenDamaged}`;
  throw fileError(path, kind, 'It has merge-conflict markers.', fix);
}

/** Reads a file as UTF-8 or UTF-16, with or without a byte-order mark. */
export function readAnyText(path: string, kind: FileKind): string {
  const text = decode(readBytes(path, kind));
  if (text === undefined) throw fileError(path, kind, 'It is neither UTF-8 nor UTF-16 text.', 'Save it as UTF-8.');
  return text;
}

export function hasConflict(text: string): boolean {
  return text.includes('<<<<<<<') && /^<{7}( |\r?$)/m.test(text);
}

/** Parses JSON, allowing comments and trailing commas. */
export function parseJson(text: string, path: string, kind: FileKind): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (text.trim() === '') throw fileError(path, kind, 'It is empty.');
  }
  const jsonc: typeof import('./jsonc.js') = require('./jsonc.js');
  const errors: import('./jsonc.js').ParseError[] = [];
  let value: unknown;
  try {
    value = jsonc.parse(text, errors, { allowTrailingComma: true });
  } catch {
    throw fileError(path, kind, 'It is not JSON, and is nested too deeply to say where.');
  }
  const [error] = errors;
  if (error === undefined) return value;

  const lines = text.slice(0, error.offset).split('\n');
  const fault = jsonc
    .printParseErrorCode(error.error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  const problem = `It is not JSON: ${fault} at line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}.`;
  const isBackslash = /escape|unicode/.test(fault);
  throw fileError(path, kind, problem, isBackslash ? 'Double each backslash, or write / in a path.' : undefined);
}

export function fileError(path: string, kind: FileKind, problem: string, fix = kind.whenDamaged): TypeError {
  return usageError(`cannot use the ${kind.noun} ${path}`, problem, fix);
}

function readBytes(path: string, kind: FileKind): Buffer {
  let problem: [string, string];
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= kind.maxMegabytes * 2 ** 20) return readFileSync(path);
    const fault = stats.isFile() ? `It is larger than the limit of ${kind.maxMegabytes} MB.` : 'It is not a file.';
    problem = [fault, `Check that the path names the ${kind.noun}.`];
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    problem = isMissing
      ? ['It does not exist.', kind.whenMissing]
      : [reasonOf(error), 'Allow this process to read it.'];
  }
  throw fileError(path, kind, ...problem);
}

function decode(bytes: Buffer): string | undefined {
  // These formats start with an ASCII character, so without a byte-order mark, a zero byte indicates UTF-16.
  const isLittleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0;
  const isBigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0;
  let text: string;
  if (isLittleEndian || isBigEndian) {
    if (bytes.length % 2 === 1) return undefined;
    text = (isBigEndian ? bytes.swap16() : bytes).toString('utf16le');
  } else {
    text = bytes.toString();
    if (text.includes('\ufffd') && !process.getBuiltinModule('node:buffer').isUtf8(bytes)) return undefined;
  }
  return text.includes('\0') ? undefined : text.slice(text[0] === '\ufeff' ? 1 : 0);
}
