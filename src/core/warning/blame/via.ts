import { dirname, isAbsolute } from 'node:path';
import { dependenciesThatBring, dependsOn, pathToPackage } from '../../../base/packages/dependencies.js';
import { chainOfLoading } from '../../../base/packages/load-graph.js';
import { manifestIn } from '../../../base/packages/manifest.js';
import type { OwningPackage } from '../../../base/packages/owning-package.js';
import { memoize } from '../../../base/runtime/memoize.js';
import { foldersUpward, projectRoot, workingDirectory } from '../../../base/runtime/root.js';
import type { Place } from '../place.js';
import type { Frame } from '../stack/frames.js';

/** Why the project has a package installed. */
export interface DependencyChain {
  /** The packages from the project's direct dependency down to that one. */
  readonly via: readonly string[];
  /** If it is not known which direct dependency loaded the package: the others that also depend on it. */
  readonly otherWays?: readonly string[] | undefined;
}

/**
 * Finds the dependency chain of the blamed frame's package. It uses the stack first, then the `require` cache, then the
 * package.json files.
 */
export function findDependencyChain(
  blamed: Frame,
  frames: readonly Frame[],
  caller: Place | undefined,
): DependencyChain | undefined {
  if (blamed.owningPackage === undefined) return undefined;
  const chain = [blamed.owningPackage];
  const onStack = [blamed.owningPackage.name];
  let reachesProject = false;
  for (const { role, owningPackage } of frames.slice(frames.indexOf(blamed))) {
    reachesProject = role === 'user' && owningPackage === undefined;
    if (reachesProject) break;
    if (owningPackage === undefined || role !== 'user' || onStack.includes(owningPackage.name)) continue;
    onStack.unshift(owningPackage.name);
    // A scheduler or a plugin host can be on the stack without depending on the package, and is then skipped.
    if (dependsOn(owningPackage, (chain[0] as OwningPackage).name)) chain.unshift(owningPackage);
  }

  const names = chain.map(({ name }) => name);
  const above = chainFromProject([(chain[0] as OwningPackage).folder, names[0], ...projectFolders(caller)].join('\0'));
  return above ? { ...above, via: [...above.via, ...names.slice(1)] } : { via: reachesProject ? onStack : names };
}

const chainFromProject = memoize((key): DependencyChain | undefined => {
  const [folder = '', name = '', ...starts] = key.split('\0');
  const isDirect = (each: string): boolean =>
    starts.some((start) => {
      const { dependencies = [], devDependencies = [], peers = [] } = manifestIn(start) ?? {};
      return [...dependencies, ...devDependencies, ...peers].includes(each);
    });
  const loaded = chainOfLoading({ name, folder }, isDirect);
  if (loaded !== undefined) return { via: loaded };

  for (const start of starts) {
    const via = pathToPackage({ name, folder }, start);
    if (!via?.length) continue;
    const others = dependenciesThatBring({ name, folder }, start).filter((each) => each !== via[0]);
    return { via, otherWays: others.length > 0 ? others : undefined };
  }
  return undefined;
});

/** The folders whose package.json may list the package. In a monorepo, the calling workspace comes before the root. */
function projectFolders(caller: Place | undefined): string[] {
  const nearest = (folder: string): string | undefined =>
    foldersUpward(folder).find((each) => manifestIn(each) !== undefined);
  const folders = [
    caller && isAbsolute(caller.filename) ? dirname(caller.filename) : undefined,
    workingDirectory(),
    projectRoot(),
  ];
  return [...new Set(folders.flatMap((folder) => (folder && nearest(folder)) || []))];
}
