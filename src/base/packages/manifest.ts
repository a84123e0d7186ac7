import { join } from 'node:path';
import { attempt } from '../runtime/debug.js';
import { memoize } from '../runtime/memoize.js';
import { readText } from '../runtime/read-text.js';

/** What tswarn reads of a `package.json`. */
export interface Manifest {
  readonly name: string | undefined;
  readonly version: string | undefined;
  /** With the optional ones, and without those that are peers too. */
  readonly dependencies: readonly string[];
  readonly peers: readonly string[];
  readonly devDependencies: readonly string[];
  readonly peerRanges: Readonly<Record<string, string>>;
  /** The patterns of its workspaces. */
  readonly workspaces: readonly string[] | undefined;
  readonly hasInstallScript: boolean;
  readonly hasCommand: boolean;
  /** The range or the source of each of its own dependencies, of any kind but peers. */
  readonly specifiers: Readonly<Record<string, string>>;
  /** The keys under which it forces versions on its dependencies' dependencies. */
  readonly overrides: readonly string[];
  readonly imports: Readonly<Record<string, unknown>>;
  readonly packageManager: string | undefined;
  readonly scripts: readonly string[];
}

/** The manifest in a folder. One that is missing or damaged only costs what it would have told. */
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
      overrides: forcedNames({ ...json.overrides, ...json.resolutions, ...json.pnpm?.overrides }),
      imports: { ...json.imports },
      packageManager: text(json.packageManager),
      scripts: Object.values(json.scripts ?? {}).map(String),
    };
  });
});

/** npm's overrides may be nested, with `.` for the parent itself. */
function forcedNames(overrides: object, parent = ''): string[] {
  return Object.entries(overrides).flatMap(([key, value]) =>
    typeof value === 'string' ? (key === '.' ? parent : key) : forcedNames({ ...value }, key),
  );
}
