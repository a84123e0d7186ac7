import { join } from 'node:path';
import { attempt } from '../runtime/debug.js';
import { memoize } from '../runtime/memoize.js';
import { readText } from '../runtime/root.js';

/** What tswarn reads of a `package.json`. */
export interface Manifest {
  readonly name: string | undefined;
  readonly version: string | undefined;
  /** Includes optional dependencies, and excludes any that are also peers. */
  readonly dependencies: readonly string[];
  readonly peers: readonly string[];
  readonly devDependencies: readonly string[];
  readonly peerRanges: Readonly<Record<string, string>>;
  /** The patterns of its workspaces. */
  readonly workspaces: readonly string[] | undefined;
  readonly hasInstallScript: boolean;
  readonly hasCommand: boolean;
  /** The version range or URL of each dependency, other than peer dependencies. */
  readonly specifiers: Readonly<Record<string, string>>;
  readonly imports: Readonly<Record<string, unknown>>;
  readonly packageManager: string | undefined;
  readonly scripts: readonly string[];
}

/** Reads the package.json in a directory. Returns undefined if it is missing or is not valid JSON. */
export const manifestIn: (folder: string) => Manifest | undefined = memoize((folder) => {
  const source = readText(join(folder, 'package.json'));
  if (source === '') return undefined;
  return attempt(`read the manifest in ${folder}`, () => {
    const json = JSON.parse(source.replace(/^\ufeff/, ''));
    const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
    const peers = Object.keys(json.peerDependencies ?? {});
    return {
      name: text(json.name),
      version: text(json.version),
      dependencies: Object.keys({ ...json.dependencies, ...json.optionalDependencies }).filter(
        (name) => !peers.includes(name),
      ),
      peers,
      devDependencies: Object.keys(json.devDependencies ?? {}),
      peerRanges: { ...json.peerDependencies },
      workspaces: json.workspaces && [json.workspaces.packages ?? json.workspaces].flat(),
      hasInstallScript: ['preinstall', 'install', 'postinstall'].some((name) => json.scripts?.[name]),
      hasCommand: json.bin !== undefined,
      specifiers: { ...json.devDependencies, ...json.dependencies, ...json.optionalDependencies },
      imports: { ...json.imports },
      packageManager: text(json.packageManager),
      scripts: Object.values(json.scripts ?? {}).map(String),
    };
  });
});
