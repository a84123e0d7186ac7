import { realpathSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { attempt } from '../runtime/debug.js';
import { memoize } from '../runtime/memoize.js';
import { exists, foldersUpward } from '../runtime/root.js';
import { withRealFs } from '../runtime/stubs.js';
import { breadthFirst } from './breadth-first.js';
import { manifestIn } from './manifest.js';
import { type OwningPackage, owningPackageOf } from './owning-package.js';

/** How many levels of dependencies still count as part of a package, as from fastify through avvio to fastq. */
const MAX_DEPENDENCY_DEPTH = 3;

/**
 * Whether a package lists another in its `dependencies`. Peer dependencies do not count, since the project installs
 * those.
 */
export function dependsOn({ folder }: OwningPackage, name: string): boolean {
  return manifestIn(folder)?.dependencies.includes(name) === true;
}

/** Whether a package lists another as a dependency or a peer dependency. */
export function declares(owningPackage: OwningPackage, name: string): boolean {
  return dependsOn(owningPackage, name) || manifestIn(owningPackage.folder)?.peers.includes(name) === true;
}

/** Whether `user` has the package as a peer, or as a dependency up to three levels deep. */
export function isUsedBy(user: OwningPackage, { name }: Pick<OwningPackage, 'name'>): boolean {
  return declares(user, name) || nearDependenciesOf(user.folder).has(name);
}

/** The names of what the package in a folder depends on, directly or through a few others. */
const nearDependenciesOf: (folder: string) => ReadonlySet<string> = memoize((folder) => {
  const near = breadthFirst(startAt(folder), (each) =>
    each.chain.length + 1 < MAX_DEPENDENCY_DEPTH ? installedFor(each) : [],
  );
  return new Set([...near].flatMap((each) => manifestIn(each.folder)?.dependencies ?? []));
});

/**
 * Returns the shortest dependency chain from the project in `start` to an installed package, from the package.json
 * files.
 */
export function pathToPackage(target: OwningPackage, start: string): readonly string[] | undefined {
  const { chains, rest } = searchFrom(start);
  // The search is cached, and resumes where the last call stopped.
  while (!chains.has(target.folder)) {
    const { value: next } = rest.next();
    if (next === undefined) break;
    chains.set(next.folder, next.chain);
  }
  return chains.get(target.folder);
}

const searchFrom = memoize((start) => ({
  chains: new Map<string, readonly string[]>(),
  rest: breadthFirst(startAt(start), (each) => {
    const { dependencies = [], peers = [], devDependencies = [] } = manifestIn(each.folder) ?? {};
    const names = [...dependencies, ...(each.chain.length === 0 ? devDependencies : []), ...peers];
    // A workspace is the project's own code, so the chain restarts there.
    return installedFor(each, names).map((next) =>
      owningPackageOf(join(next.folder, 'package.json')) === undefined ? startAt(next.folder) : next,
    );
  }),
}));

/** Returns the direct dependencies of the project in `start` that depend on `target`, directly or not. */
export function dependenciesThatBring(target: OwningPackage, start: string): string[] {
  const { dependencies = [], devDependencies = [] } = manifestIn(start) ?? {};
  return installedFor(startAt(start), [...dependencies, ...devDependencies])
    .filter((direct) => [...breadthFirst(direct, installedFor)].some(({ folder }) => folder === target.folder))
    .flatMap(({ chain }) => chain);
}

/** A package's directory, with the dependency chain that leads to it. */
interface Reached {
  readonly folder: string;
  readonly chain: readonly string[];
}

function startAt(folder: string): Reached {
  return { folder, chain: [] };
}

/** Those of a package's dependencies that are installed. */
function installedFor({ folder, chain }: Reached, names = manifestIn(folder)?.dependencies ?? []): Reached[] {
  return names.flatMap((name) => {
    const found = foldersFrom(folder)(name);
    return found === undefined ? [] : { folder: found, chain: [...chain, name] };
  });
}

const foldersFrom = memoize((from) => memoize((name) => folderOfDependency(name, from)));

/** Finds a dependency's directory as Node or Yarn Plug'n'Play would, ignoring its `exports`. */
export function folderOfDependency(name: string, from: string): string | undefined {
  return attempt(`find the package ${name}`, () => {
    const pnp = Reflect.get(process.getBuiltinModule('node:module'), 'findPnpApi')?.(from + sep);
    if (pnp) return resolve(pnp.resolveToUnqualified(name, from + sep));
    const found = foldersUpward(from)
      .map((folder) => join(folder, 'node_modules', name))
      .find(exists);
    return found && withRealFs(() => realpathSync(found));
  });
}
