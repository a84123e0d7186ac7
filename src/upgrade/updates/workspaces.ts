import { join, posix } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { fromRoot } from '../../base/packages/paths.js';
import { memoize } from '../../base/runtime/memoize.js';
import { foldersBeneath } from '../folders-beneath.js';
import { readYaml } from './libraries.js';

const MAX_DEPTH = 5;

/** Returns the directories of the workspaces, from the patterns in package.json or pnpm-workspace.yaml. */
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
