import { join } from 'node:path';
import { memoize } from '../runtime/memoize.js';
import { exists, foldersUpward } from '../runtime/root.js';
import { manifestIn } from './manifest.js';

/** The top of the git repository that holds a folder. */
export const gitTopOf: (folder: string) => string | undefined = memoize((folder) =>
  foldersUpward(folder).find((each) => exists(join(each, '.git'))),
);

/** The top of the git repository that holds a folder, or without git the top of the workspaces that hold it. */
export const repositoryOf: (folder: string) => string | undefined = memoize(
  (folder) => gitTopOf(folder) ?? foldersUpward(folder).findLast(hasWorkspaces),
);

export function hasWorkspaces(folder: string): boolean {
  return (
    manifestIn(folder)?.workspaces !== undefined ||
    ['pnpm-workspace.yaml', 'lerna.json'].some((name) => exists(join(folder, name)))
  );
}
