import { readFileSync } from 'node:fs';
import { attempt } from './debug.js';
import { withRealFs } from './real-fs.js';

/** A file's text, past the program's stubs. Empty for a file that is missing, or cannot be read. */
export function readText(file: string): string {
  return attempt(`read ${file}`, () => withRealFs(() => readFileSync(file, 'utf8'))) ?? '';
}
