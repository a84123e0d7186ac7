import { dirname, isAbsolute } from 'node:path';
import { dependsOn, pathToPackage } from '../../packages/dependencies.js';
import type { Holder } from '../../packages/holder.js';
import { manifestIn } from '../../packages/manifest.js';
import { foldersUpward, projectRoot, workingDirectory } from '../../runtime/root.js';
import type { Place } from '../place.js';
import type { Frame } from '../stack/frames.js';

/** The packages from the project's direct dependency down to the one that holds this frame. */
export function findVia(
  blamed: Frame,
  frames: readonly Frame[],
  caller: Place | undefined,
): readonly string[] | undefined {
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
  const starts = projectFolders(caller);
  const isDirect = (folder: string): boolean => {
    const { dependencies = [], devDependencies = [], peers = [] } = manifestIn(folder) ?? {};
    return [...dependencies, ...devDependencies, ...peers].includes(names[0] as string);
  };
  if (starts.some(isDirect)) return names;
  for (const start of starts) {
    const above = pathToPackage(chain[0] as Holder, start);
    if (above?.length) return [...above, ...names.slice(1)];
  }
  return reachesProject ? onStack : names;
}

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
