import { realpathSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { attempt } from '../runtime/debug.js';
import { memoize } from '../runtime/memoize.js';
import { withRealFs } from '../runtime/real-fs.js';
import { exists, foldersUpward } from '../runtime/root.js';
import { type Holder, holderOf } from './holder.js';
import { manifestIn } from './manifest.js';

const MAX_VISITED = 5000;
/** How many levels of dependencies still count as part of a package, as from fastify through avvio to fastq. */
const MAX_DEPENDENCY_DEPTH = 3;

/** Whether a package has another among its `dependencies`. A peer does not count: the project chose that one. */
export function dependsOn({ folder }: Holder, name: string): boolean {
  return manifestIn(folder)?.dependencies.includes(name) === true;
}

/** Whether a package names another at all. */
export function declares(holder: Holder, name: string): boolean {
  return dependsOn(holder, name) || manifestIn(holder.folder)?.peers.includes(name) === true;
}

/** Whether a package works for `user`, as its dependency or its peer: react-dom complains from inside React's `act()`. */
export function isUsedBy(user: Holder, { name }: Pick<Holder, 'name'>): boolean {
  return declares(user, name) || nearDependenciesOf(user.folder).has(name);
}

/** The names of what the package in a folder depends on, directly or through a few others. */
const nearDependenciesOf: (folder: string) => ReadonlySet<string> = memoize((folder) => {
  const names = new Set<string>();
  let level = [folder];
  for (let depth = 0; depth < MAX_DEPENDENCY_DEPTH; depth++) {
    level = level.flatMap((each) => {
      const fresh = (manifestIn(each)?.dependencies ?? []).filter((name) => !names.has(name));
      for (const name of fresh) names.add(name);
      return depth + 1 < MAX_DEPENDENCY_DEPTH ? fresh.flatMap((name) => folderOfDependency(name, each) ?? []) : [];
    });
  }
  return names;
});

/** The shortest way through the manifests, from the project's package in `start` down to an installed one. */
export function pathToPackage(target: Holder, start: string): readonly string[] | undefined {
  return searches(start)(target.folder);
}

const searches = memoize((start) => {
  const paths = new Map<string, readonly string[]>([[start, []]]);
  // Each search goes on where the last one stopped.
  const queue = [start];
  return (target: string) => {
    while (!paths.has(target) && queue.length > 0 && paths.size < MAX_VISITED) {
      const folder = queue.shift() as string;
      const path = paths.get(folder) as readonly string[];
      const { dependencies = [], peers = [], devDependencies = [] } = manifestIn(folder) ?? {};
      for (const name of [...dependencies, ...(path.length === 0 ? devDependencies : []), ...peers]) {
        const found = folderOfDependency(name, folder);
        if (found === undefined || paths.has(found)) continue;
        // A workspace is the project too, and the way starts afresh there.
        paths.set(found, holderOf(join(found, 'package.json')) === undefined ? [] : [...path, name]);
        queue.push(found);
      }
    }
    return paths.get(target);
  };
});

/** The direct dependencies of the project's package in `start` that bring an installed package, by their manifests. */
export function dependenciesThatBring(target: Holder, start: string): string[] {
  const { dependencies = [], devDependencies = [] } = manifestIn(start) ?? {};
  return [...dependencies, ...devDependencies].filter((name) => {
    const reached = new Set([folderOfDependency(name, start) ?? []].flat());
    for (const folder of reached)
      if (reached.size < MAX_VISITED) for (const each of installedFor(folder)) reached.add(each);
    return reached.has(target.folder);
  });
}

const installedFor = memoize((folder) =>
  (manifestIn(folder)?.dependencies ?? []).flatMap((name) => folderOfDependency(name, folder) ?? []),
);

/** As Node or Yarn Plug'n'Play would find it, whatever its `exports` allow. */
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
