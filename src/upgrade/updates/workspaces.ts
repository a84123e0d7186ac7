import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { fromRoot } from '../../base/packages/paths.js';
import { attempt } from '../../base/runtime/debug.js';
import { memoize } from '../../base/runtime/memoize.js';
import { readYaml } from './libraries.js';

const MAX_DEPTH = 5;

/** The folders of the workspaces beneath a project's top, by the patterns of its manifest or of pnpm's file. */
export const workspacesOf: (top: string) => string[] = memoize((top) => {
  const patterns = [readYaml(join(top, 'pnpm-workspace.yaml'), ['packages']) ?? [], manifestIn(top)?.workspaces ?? []]
    .flat()
    .map(String);
  const wanted = patterns
    .filter((pattern) => pattern[0] !== '!')
    .map((pattern) => posix.normalize(pattern).replace(/\/$/, ''));
  if (wanted.length === 0) return [];
  const picomatch: typeof import('picomatch') = require('picomatch/posix');
  const isWorkspace = picomatch(wanted);
  return foldersBeneath(top, MAX_DEPTH).filter((folder) => isWorkspace(fromRoot(folder, top)) && manifestIn(folder));
});

function foldersBeneath(folder: string, depth: number): string[] {
  const entries = (depth > 0 && attempt(`list ${folder}`, () => readdirSync(folder, { withFileTypes: true }))) || [];
  return entries
    .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules' && entry.name[0] !== '.')
    .flatMap(({ name }) => [join(folder, name), ...foldersBeneath(join(folder, name), depth - 1)]);
}
