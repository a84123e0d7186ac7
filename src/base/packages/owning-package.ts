import { dirname, isAbsolute } from 'node:path';
import { foldersUpward, projectRoot } from '../runtime/root.js';
import { manifestIn } from './manifest.js';
import { fromRoot, isInside, locatePackage, packageOf } from './paths.js';
import { repositoryOf } from './repository.js';

/**
 * Matches Yarn's files that have no package.json: the Plug'n'Play loaders, and its script in a project or in Corepack.
 */
const YARN_FILE = /[\\/](\.pnp\.(c?js|loader\.mjs)|\.yarn[\\/]releases[\\/][^\\/]+|yarn[\\/]\d[^\\/]*[\\/]yarn\.js)$/;

/** An npm package that is not the project. */
export interface OwningPackage {
  readonly name: string;
  readonly folder: string;
}

/**
 * Returns the package that a file belongs to, or undefined for the project's own code, which includes its workspaces.
 */
export function owningPackageOf(file: string, root: string = projectRoot()): OwningPackage | undefined {
  if (packageOf(file, root) !== undefined) return locatePackage(file);
  if (YARN_FILE.test(file)) return { name: 'yarn', folder: file };
  if (!isAbsolute(file) || isInside(file, root)) return undefined;

  // Skip a package.json without a name, which only sets the module type.
  const folder = foldersUpward(dirname(file)).find((each) => manifestIn(each)?.name !== undefined);
  if (folder === undefined || isInside(root, folder)) return undefined;
  const top = repositoryOf(root);
  // Hidden directories are not workspaces: a home directory may be a git repository that contains a package manager's
  // cache.
  const isWorkspace = top !== undefined && top === repositoryOf(folder) && !/(^|\/)\.[^./]/.test(fromRoot(folder, top));
  return isWorkspace ? undefined : { name: manifestIn(folder)?.name as string, folder };
}
