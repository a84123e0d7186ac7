import { dirname, isAbsolute } from 'node:path';
import { dependenciesThatBring, dependsOn, pathToPackage } from '../../../base/packages/dependencies.js';
import type { Holder } from '../../../base/packages/holder.js';
import { wayOfLoading } from '../../../base/packages/load-graph.js';
import { manifestIn } from '../../../base/packages/manifest.js';
import { memoize } from '../../../base/runtime/memoize.js';
import { foldersUpward, projectRoot, workingDirectory } from '../../../base/runtime/root.js';
import type { Place } from '../place.js';
import type { Frame } from '../stack/frames.js';

/** How the project comes to have a package. */
export interface Way {
  /** The packages from the project's direct dependency down to that one. */
  readonly via: readonly string[];
  /** Where it is not known which loaded it: the other direct dependencies that bring it too. */
  readonly otherWays?: readonly string[] | undefined;
}

/** The way to the package that holds this frame: by the stack, else by who required whom, else by the manifests. */
export function findWay(blamed: Frame, frames: readonly Frame[], caller: Place | undefined): Way | undefined {
  if (blamed.holder === undefined) return undefined;
  const chain = [blamed.holder];
  const onStack = [blamed.holder.name];
  let reachesProject = false;
  for (const { role, holder } of frames.slice(frames.indexOf(blamed))) {
    reachesProject = role === 'user' && holder === undefined;
    if (reachesProject) break;
    if (holder === undefined || role !== 'user' || onStack.includes(holder.name)) continue;
    onStack.unshift(holder.name);
    // A scheduler or a host for plugins is on the stack without having brought anything in.
    if (dependsOn(holder, (chain[0] as Holder).name)) chain.unshift(holder);
  }

  const names = chain.map(({ name }) => name);
  const above = wayFromProject([(chain[0] as Holder).folder, names[0], ...projectFolders(caller)].join('\0'));
  return above ? { ...above, via: [...above.via, ...names.slice(1)] } : { via: reachesProject ? onStack : names };
}

const wayFromProject = memoize((key): Way | undefined => {
  const [folder = '', name = '', ...starts] = key.split('\0');
  const isDirect = (each: string): boolean =>
    starts.some((start) => {
      const { dependencies = [], devDependencies = [], peers = [] } = manifestIn(start) ?? {};
      return [...dependencies, ...devDependencies, ...peers].includes(each);
    });
  const loaded = wayOfLoading({ name, folder }, isDirect);
  if (loaded !== undefined) return { via: loaded };

  for (const start of starts) {
    const via = pathToPackage({ name, folder }, start);
    if (!via?.length) continue;
    const others = dependenciesThatBring({ name, folder }, start).filter((each) => each !== via[0]);
    return { via, otherWays: others.length > 0 ? others : undefined };
  }
  return undefined;
});

/** In a monorepo, the workspace that called comes before the root. */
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
