import { join } from 'node:path';
import { memoize } from '../runtime/memoize.js';
import { exists, foldersUpward } from '../runtime/root.js';
import { manifestIn } from './manifest.js';
import { fromRoot } from './paths.js';

/** The top of the git repository that holds a folder. */
export const gitTopOf: (folder: string) => string | undefined = memoize((folder) =>
  foldersUpward(folder).find((each) => exists(join(each, '.git'))),
);

/** The top of the git repository that holds a folder, or without git the top of the workspaces that hold it. */
export const repositoryOf: (folder: string) => string | undefined = memoize(
  (folder) => gitTopOf(folder) ?? foldersUpward(folder).findLast(hasWorkspaces),
);

/**
 * Returns a root as reports and baselines store it: relative to the top of its repository. Undefined if there is none.
 */
export function rootInRepository(root: string): string | undefined {
  const top = repositoryOf(root);
  return top && (fromRoot(root, top) || '.');
}

export function hasWorkspaces(folder: string): boolean {
  return (
    manifestIn(folder)?.workspaces !== undefined ||
    ['pnpm-workspace.yaml', 'lerna.json'].some((name) => exists(join(folder, name)))
  );
}
