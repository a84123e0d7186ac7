// Lists the packages that are installed for a direct dependency.
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { breadthFirst } from '../../base/packages/breadth-first.js';
import { folderOfDependency } from '../../base/packages/dependencies.js';
import { manifestIn } from '../../base/packages/manifest.js';
import { attempt } from '../../base/runtime/debug.js';
import { groupBy } from '../../base/runtime/group-by.js';
import { exists } from '../../base/runtime/root.js';
import type { Change } from '../../run/report/upgrade-outcome.js';

/** An installed package. Under Plug'n'Play, the optional fields other than `reference` are absent. */
interface Described {
  readonly name: string;
  readonly version: string;
  /** Its directory, or under Plug'n'Play its locator. */
  readonly folder: string;
  /** Only under Plug'n'Play: where it comes from, such as `npm:1.0.0`. */
  readonly reference?: string;
  /** The version ranges of its dependencies, and of its peers. */
  readonly ranges?: Readonly<Record<string, string>> | undefined;
  readonly peers?: Readonly<Record<string, string>> | undefined;
  readonly hasInstallScript?: boolean;
}

export interface Installed extends Described {
  /** The dependency chain from the direct dependency to this package. */
  readonly chain: readonly string[];
}

/** A package in the tree, under either layout. */
interface PackageNode extends Described {
  children(): PackageNode[];
}

/**
 * The part of Plug'n'Play's API that lists dependencies. For an alias, the reference is a pair of name and reference.
 */
interface PnpApi {
  findPackageLocator(path: string): object;
  getLocator(name: string, reference: string | string[]): { name: string; reference: string };
  getPackageInformation(locator: object): { packageDependencies: Map<string, string | string[] | null> };
}

/**
 * Returns the dependency `name` of the package in `folder`, then its own dependencies, breadth first. `top` has the
 * lock file.
 */
export function treeOf(name: string, folder: string, top: string, limit?: number): Installed[] {
  const pnp = join(top, '.pnp.cjs');
  const first = exists(pnp) ? attempt(`read ${pnp}`, () => fromPnp(pnp, name, folder)) : fromDisk(name, folder);
  if (first === undefined) return [];
  const beneath = (parent: PackageNode & Installed): (PackageNode & Installed)[] =>
    parent.children().map((child) => ({ ...child, chain: [...parent.chain, child.name] }));
  return [...breadthFirst<PackageNode & Installed>({ ...first, chain: [name] }, beneath, limit)];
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
    folder,
    version,
    ranges,
    peers,
    hasInstallScript,
    children: () => dependencies.flatMap((each) => fromDisk(each, folder) ?? []),
  };
}

/** Reads the tree from Plug'n'Play. The packages are in zip files, but their references contain their versions. */
function fromPnp(file: string, name: string, folder: string): PackageNode | undefined {
  const api: PnpApi = createRequire(file)(file);
  const childrenOf = (parent: object): PackageNode[] =>
    [...api.getPackageInformation(parent).packageDependencies].flatMap(([each, reference]) => {
      if (reference === null) return [];
      const locator = api.getLocator(each, reference);
      const version = /npm(?::|%3A)([^:#]+)/.exec(locator.reference)?.[1] ?? locator.reference;
      return {
        name: each,
        folder: `${locator.name}@${locator.reference}`,
        reference: locator.reference,
        version,
        children: () => childrenOf(locator),
      };
    });
  return childrenOf(api.findPackageLocator(folder + sep)).find((child) => child.name === name);
}
