import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../base/runtime/debug.js';

/** Lists the subdirectories down to a depth, without `node_modules` and hidden ones. */
export function foldersBeneath(folder: string, depth: number): string[] {
  if (depth <= 0) return [];
  const entries = attempt(`list ${folder}`, () => readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries
    .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules' && entry.name[0] !== '.')
    .flatMap(({ name }) => [join(folder, name), ...foldersBeneath(join(folder, name), depth - 1)]);
}
