// Which package has required which, as Node's own cache of modules has it. ES modules and test sandboxes leave no such record.
import { moduleCache } from '../runtime/module-cache.js';
import { type Holder, holderOf } from './holder.js';

/** By the folder of a package, the packages that have required one of its files. */
type Graph = ReadonlyMap<string, ReadonlyMap<string, Holder>>;

let latest: { size: number; graph: Graph } | undefined;

export function requirersOf(folder: string): Holder[] {
  const modules = Object.entries(moduleCache());
  if (latest?.size !== modules.length) latest = { size: modules.length, graph: graphOf(modules) };
  return [...(latest.graph.get(folder)?.values() ?? [])];
}

/** The shortest way by which a package was required, from one that passes the test. */
export function wayOfLoading(target: Holder, isStart: (name: string) => boolean): string[] | undefined {
  const ways = new Map([[target.folder, [target]]]);
  for (const way of ways.values()) {
    const [first] = way as [Holder];
    if (isStart(first.name)) return way.map(({ name }) => name);
    for (const requirer of requirersOf(first.folder))
      if (!ways.has(requirer.folder)) ways.set(requirer.folder, [requirer, ...way]);
  }
  return undefined;
}

function graphOf(modules: readonly [string, NodeJS.Module | undefined][]): Graph {
  const graph = new Map<string, Map<string, Holder>>();
  const holders = new Map(modules.map(([file]) => [file, holderOf(file)]));
  for (const [file, module] of modules) {
    const outer = holders.get(file);
    for (const { filename } of (outer && module?.children) ?? []) {
      const inner = holders.get(filename);
      if (outer === undefined || inner === undefined || inner.folder === outer.folder) continue;
      graph.set(inner.folder, (graph.get(inner.folder) ?? new Map()).set(outer.folder, outer));
    }
  }
  return graph;
}
