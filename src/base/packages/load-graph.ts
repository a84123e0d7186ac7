// Which package required which, according to `require.cache`. ES modules and test sandboxes are not in it.
import { moduleCache } from '../runtime/host.js';
import { breadthFirst } from './breadth-first.js';
import { type OwningPackage, owningPackageOf } from './owning-package.js';

/** Maps a package's directory to the packages that required one of its files. */
type Graph = ReadonlyMap<string, ReadonlyMap<string, OwningPackage>>;

let latest: { size: number; graph: Graph } | undefined;

export function requirersOf(folder: string): OwningPackage[] {
  const modules = Object.entries(moduleCache());
  if (latest?.size !== modules.length) latest = { size: modules.length, graph: graphOf(modules) };
  return [...(latest.graph.get(folder)?.values() ?? [])];
}

/** Returns the shortest chain of `require`s that leads to `target` from a package for which `isStart` is true. */
export function chainOfLoading(target: OwningPackage, isStart: (name: string) => boolean): string[] | undefined {
  const chains = breadthFirst({ folder: target.folder, names: [target.name] }, ({ folder, names }) =>
    requirersOf(folder).map((requirer) => ({ folder: requirer.folder, names: [requirer.name, ...names] })),
  );
  for (const { names } of chains) if (isStart(names[0] as string)) return names;
  return undefined;
}

function graphOf(modules: readonly [string, NodeJS.Module | undefined][]): Graph {
  const graph = new Map<string, Map<string, OwningPackage>>();
  const owningPackages = new Map(modules.map(([file]) => [file, owningPackageOf(file)]));
  for (const [file, module] of modules) {
    const outer = owningPackages.get(file);
    for (const { filename } of (outer && module?.children) ?? []) {
      const inner = owningPackages.get(filename);
      if (outer === undefined || inner === undefined || inner.folder === outer.folder) continue;
      graph.set(inner.folder, (graph.get(inner.folder) ?? new Map()).set(outer.folder, outer));
    }
  }
  return graph;
}
