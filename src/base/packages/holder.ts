import { dirname, isAbsolute } from 'node:path';
import { foldersUpward, projectRoot } from '../runtime/root.js';
import { manifestIn } from './manifest.js';
import { fromRoot, isInside, locatePackage, packageOf } from './paths.js';
import { repositoryOf } from './repository.js';

/** Yarn's files without a manifest: its loaders, and its one script in a project or in Corepack's cache. */
const YARN_FILE = /[\\/](\.pnp\.(c?js|loader\.mjs)|\.yarn[\\/]releases[\\/][^\\/]+|yarn[\\/]\d[^\\/]*[\\/]yarn\.js)$/;

/** An npm package that is not the project. */
export interface Holder {
  readonly name: string;
  readonly folder: string;
}

/** The package that holds a file. Undefined for the project's own code, which includes its repository's workspaces. */
export function holderOf(file: string, root: string = projectRoot()): Holder | undefined {
  if (packageOf(file, root) !== undefined) return locatePackage(file);
  if (YARN_FILE.test(file)) return { name: 'yarn', folder: file };
  if (!isAbsolute(file) || isInside(file, root)) return undefined;

  // A manifest without a name only sets the type of the modules beside it.
  const folder = foldersUpward(dirname(file)).find((each) => manifestIn(each)?.name !== undefined);
  if (folder === undefined || isInside(root, folder)) return undefined;
  const top = repositoryOf(root);
  // A home folder may be a repository, with a package manager's cache in one of its hidden folders.
  const isWorkspace = top !== undefined && top === repositoryOf(folder) && !/(^|\/)\.[^./]/.test(fromRoot(folder, top));
  return isWorkspace ? undefined : { name: manifestIn(folder)?.name as string, folder };
}
