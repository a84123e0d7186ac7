// What is installed beneath a direct dependency.
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { folderOfDependency } from '../../base/packages/dependencies.js';
import { manifestIn } from '../../base/packages/manifest.js';
import { attempt } from '../../base/runtime/debug.js';
import { groupBy } from '../../base/runtime/group-by.js';
import { exists } from '../../base/runtime/root.js';
import type { Change } from '../../run/report/upgrade-outcome.js';

const MAX_PACKAGES = 5000;

/** What Plug'n'Play does not tell of a package is absent. */
interface Described {
  readonly name: string;
  readonly version: string;
  /** What it asks of its dependencies, and of its peers. */
  readonly ranges?: Readonly<Record<string, string>> | undefined;
  readonly peers?: Readonly<Record<string, string>> | undefined;
  readonly hasInstallScript?: boolean;
}

export interface Installed extends Described {
  /** The names from the direct dependency down to this one. */
  readonly chain: readonly string[];
}

/** One package, however it is installed. `id` is the same wherever it is reached from. */
interface PackageNode extends Described {
  readonly id: string;
  children(): PackageNode[];
}

/** The part of Plug'n'Play's API that lists dependencies. An alias has a name beside its reference. */
interface PnpApi {
  findPackageLocator(path: string): object;
  getLocator(name: string, reference: string | string[]): { name: string; reference: string };
  getPackageInformation(locator: object): { packageDependencies: Map<string, string | string[] | null> };
}

/** The dependency of the package in `folder` first, and then the nearest. `top` is the folder of the lock file. */
export function treeOf(name: string, folder: string, top: string, limit = MAX_PACKAGES): Installed[] {
  const pnp = join(top, '.pnp.cjs');
  const first = exists(pnp) ? attempt(`read ${pnp}`, () => fromPnp(pnp, name, folder)) : fromDisk(name, folder);
  const queue = first === undefined ? [] : [{ node: first, chain: [name] }];
  const seen = new Set([first?.id]);
  for (const { node, chain } of queue) {
    for (const child of queue.length < limit ? node.children() : []) {
      if (!seen.has(child.id)) queue.push({ node: child, chain: [...chain, child.name] });
      seen.add(child.id);
    }
  }
  return queue.map(({ node, chain }) => ({ ...node, chain }));
}

export type TreeChange = Change & { readonly hasInstallScript?: boolean | undefined };

export function changesBetween(before: readonly Installed[], after: readonly Installed[]): TreeChange[] {
  const [old, fresh] = [before, after].map((tree) => groupBy(tree, ({ name }) => name));
  const versionsOf = (copies: Installed[] | undefined): string | undefined =>
    copies && [...new Set(copies.map(({ version }) => version))].sort().join(' and ');
  return [...new Set([...before, ...after].map(({ name }) => name))]
    .map((name) => ({ package: name, from: versionsOf(old?.get(name)), to: versionsOf(fresh?.get(name)) }))
    .filter(({ from, to }) => from !== to)
    .map((change) => ({
      ...change,
      hasInstallScript: fresh?.get(change.package)?.some((each) => each.hasInstallScript),
    }));
}

function fromDisk(name: string, parent: string): PackageNode | undefined {
  const folder = folderOfDependency(name, parent);
  if (folder === undefined) return undefined;
  const manifest = manifestIn(folder);
  const { version = '', dependencies = [], specifiers: ranges, peerRanges: peers } = manifest ?? {};
  const hasInstallScript = manifest?.hasInstallScript || exists(join(folder, 'binding.gyp'));
  return {
    name,
    id: folder,
    version,
    ranges,
    peers,
    hasInstallScript,
    children: () => dependencies.flatMap((each) => fromDisk(each, folder) ?? []),
  };
}

/** The packages lie in archives, but their references hold their versions. */
function fromPnp(file: string, name: string, folder: string): PackageNode | undefined {
  const api: PnpApi = createRequire(file)(file);
  const childrenOf = (parent: object): PackageNode[] =>
    [...api.getPackageInformation(parent).packageDependencies].flatMap(([each, reference]) => {
      if (reference === null) return [];
      const locator = api.getLocator(each, reference);
      const version = /npm:([^:#]+)/.exec(locator.reference)?.[1] ?? locator.reference;
      return { name: each, id: `${locator.name}@${locator.reference}`, version, children: () => childrenOf(locator) };
    });
  return childrenOf(api.findPackageLocator(folder + sep)).find((child) => child.name === name);
}
