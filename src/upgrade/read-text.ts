import { readFileSync } from 'node:fs';
import { attempt } from '../base/runtime/debug.js';

/** Empty for a file that is missing, or cannot be read. */
export function readText(file: string): string {
  return attempt(`read ${file}`, () => readFileSync(file, 'utf8')) ?? '';
}
