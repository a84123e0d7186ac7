// The package managers, which do all the talking to the registry, with the user's own settings. Each is one object.

import { dirname, join } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { hasWorkspaces } from '../../base/packages/repository.js';
import { readText } from '../../base/runtime/read-text.js';
import { exists, foldersUpward } from '../../base/runtime/root.js';
import { readYaml } from './libraries.js';
import { NotTried } from './not-tried.js';

/** A command line, with its program first. */
export type Words = readonly string[];

/** Where a dependency is declared, as seen from the folder in which the user types. */
export interface Declaration {
  /** Empty if it is the package of that very folder. */
  readonly folder: string;
  readonly isRootOfWorkspaces: boolean;
  readonly isDev: boolean;
}

export interface Wanted {
  readonly name: string;
  readonly version: string;
  /** What today's range starts with: `^`, `~` or nothing. */
  readonly prefix: string;
}

/** Forces a version on a package, where `parent` is the one that depends on it. */
export interface Override {
  readonly parent: string;
  readonly name: string;
  readonly version: string;
}

/** The project's top, as a full path and as seen from where the user types. */
export interface Top {
  readonly path: string;
  readonly relative: string;
}

export interface PackageManager {
  readonly program: string;
  /** Prints a release as JSON, with the list of all versions. */
  info(specifier: string): Words;
  /** Renews these packages in the lock file, within today's ranges. Undefined if it cannot do that without `direct`. */
  refresh(names: readonly string[], direct: string, where: Declaration): Words | undefined;
  add(wanted: readonly Wanted[], where: Declaration): Words;
  /** Installs what the manifests ask for. */
  readonly install: Words;
  /** Writes overrides down. `earlier` are those that another command has written since the project was read. */
  override(overrides: readonly Override[], top: Top, earlier: readonly Override[]): Words;
  /** The file that holds its catalogs, and perhaps overrides. */
  readonly settingsFile?: string;
  /** Moves a dependency to its newest release in the catalog. */
  updateCatalog?(name: string, where: Declaration): Words;
  /** How many minutes old a release has to be. `ask` gives what a command prints. */
  minimumAge(ask: (...args: string[]) => Promise<string>): Promise<number>;
  /** What keeps an install from running scripts, asking questions or changing anything that it shares with the original. */
  variables(top: string): NodeJS.ProcessEnv;
  readonly trialFlags?: readonly string[];
}

const MINUTES_A_DAY = 1440;

const npm: PackageManager = {
  program: 'npm',
  info: (specifier) => ['npm', 'view', specifier, '--json'],
  refresh: (names, _, where) => ['npm', 'update', ...names, ...npmPlace(where)],
  add(wanted, where) {
    const [prefix, ...others] = new Set(wanted.map((each) => each.prefix));
    if (others.length > 0) return ['npm', 'install', ...specifiersOf(wanted), ...npmPlace(where)];
    const saving = prefix === '' ? ['--save-exact'] : prefix === '~' ? ['--save-prefix=~'] : [];
    return [
      'npm',
      'install',
      ...wanted.map(({ name, version }) => `${name}@${version}`),
      ...saving,
      ...npmPlace(where),
    ];
  },
  install: ['npm', 'install'],
  override: (overrides, top) => setInManifest(top, overrides, ({ parent, name }) => `overrides[${parent}][${name}]`),
  async minimumAge(ask) {
    const [days, before] = await Promise.all([ask('config', 'get', 'min-release-age'), ask('config', 'get', 'before')]);
    return Number(days) * MINUTES_A_DAY || (Date.now() - Date.parse(before)) / 60_000 || 0;
  },
  variables: () => ({
    npm_config_ignore_scripts: 'true',
    npm_config_prefer_online: 'true',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
  }),
};

const pnpm: PackageManager = {
  program: 'pnpm',
  info: (specifier) => ['pnpm', 'view', specifier, '--json'],
  refresh: (names, _, { folder }) => ['pnpm', ...flag('--dir', folder), 'update', '--no-save', ...names],
  add: (wanted, { folder, isRootOfWorkspaces }) => [
    ...['pnpm', ...flag('--dir', folder), 'add', ...specifiersOf(wanted)],
    ...(isRootOfWorkspaces ? ['--workspace-root'] : []),
  ],
  install: ['pnpm', 'install', '--no-frozen-lockfile'],
  override(overrides, top, earlier) {
    const keyOf = ({ parent, name }: Override): string => `${parent}>${name}`;
    if (manifestIn(top.path)?.overrides.length)
      return setInManifest(top, overrides, (each) => `pnpm.overrides[${keyOf(each)}]`);
    // This command replaces all that are there.
    const own = readYaml(join(top.path, 'pnpm-workspace.yaml'), ['overrides']) as object | undefined;
    const all = {
      ...own,
      ...Object.fromEntries([...earlier, ...overrides].map((each) => [keyOf(each), each.version])),
    };
    return [
      'pnpm',
      ...flag('--dir', top.relative),
      'config',
      'set',
      '--location=project',
      '--json',
      'overrides',
      JSON.stringify(all),
    ];
  },
  settingsFile: 'pnpm-workspace.yaml',
  updateCatalog: (name, { folder }) => ['pnpm', ...flag('--dir', folder), 'update', '--latest', name],
  async minimumAge(ask) {
    const [minutes, version] = await Promise.all([ask('config', 'get', 'minimumReleaseAge'), ask('--version')]);
    // It does not print its default.
    return /^\d+$/.test(minutes) ? Number(minutes) : Number.parseInt(version, 10) >= 11 ? MINUTES_A_DAY : 0;
  },
  variables(top) {
    const settings = {
      store_dir: pnpmStoreOf(top),
      package_import_method: 'copy',
      enable_global_virtual_store: 'false',
    };
    // From version 11 it reads only the second spelling.
    const entries = ['npm_config_', 'pnpm_config_'].flatMap((start) =>
      Object.entries(settings).map(([name, value]) => [start + name, value]),
    );
    return Object.fromEntries(entries);
  },
  trialFlags: ['--ignore-scripts', '--package-import-method=copy'],
};

const yarn1: PackageManager = {
  program: 'yarn',
  info: (specifier) => ['yarn', 'info', specifier, '--json'],
  // It ignores any name but a direct dependency's, and renews all beneath that.
  refresh: (names, direct, { folder }) =>
    names.includes(direct) ? ['yarn', ...flag('--cwd', folder), 'upgrade', direct] : undefined,
  add: (wanted, where) => [...yarnAdd(wanted, where), ...(where.isRootOfWorkspaces ? ['-W'] : [])],
  install: ['yarn', 'install'],
  override: (overrides, top) =>
    setInManifest(top, overrides, ({ parent, name }) => `resolutions[**/${parent}/${name}]`),
  minimumAge: async () => 0,
  variables: () => ({ YARN_YARN_OFFLINE_MIRROR: 'false' }),
  trialFlags: ['--ignore-scripts', '--non-interactive'],
};

const yarn4: PackageManager = {
  program: 'yarn',
  info: (specifier) => ['yarn', 'npm', 'info', specifier, '--json'],
  refresh: (names) => ['yarn', 'up', '--recursive', ...names],
  add: yarnAdd,
  install: ['yarn', 'install'],
  override: (overrides, top) => setInManifest(top, overrides, ({ parent, name }) => `resolutions[${parent}/${name}]`),
  settingsFile: '.yarnrc.yml',
  minimumAge: async (ask) => Number(await ask('config', 'get', 'npmMinimalAgeGate')) || 0,
  variables: () => ({
    YARN_NM_MODE: 'classic',
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    YARN_PREFER_INTERACTIVE: 'false',
  }),
  trialFlags: ['--mode=skip-build'],
};

/** A project that has moved to Bun may still have the lock file that it had before. */
const LOCK_FILES = {
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'package-lock.json': 'npm',
  'npm-shrinkwrap.json': 'npm',
};

/** The folder that the project is installed for: that of its lock file, which for a workspace lies above it. */
export function findTop(root: string): string {
  const own = foldersUpward(root).find(manifestIn) ?? root;
  return lockIn(own)
    ? own
    : (foldersUpward(dirname(own)).find((folder) => lockIn(folder) && hasWorkspaces(folder)) ?? own);
}

export function findManager(top: string): PackageManager {
  const [name = lockIn(top) ?? 'npm', version] = manifestIn(top)?.packageManager?.split('@') ?? [];
  const isYarn1 = version?.startsWith('1.') ?? !readText(join(top, 'yarn.lock')).includes('\n__metadata:');
  const manager = { npm, pnpm, yarn: isYarn1 ? yarn1 : yarn4 }[name];
  if (manager === undefined) throw new NotTried(`The project uses ${name}, and tswarn knows only npm, pnpm and Yarn.`);
  return manager;
}

/** The manager whose lock file a folder has. */
function lockIn(folder: string): string | undefined {
  return Object.entries(LOCK_FILES).find(([name]) => exists(join(folder, name)))?.[1];
}

function npmPlace({ folder, isRootOfWorkspaces }: Declaration): string[] {
  return flag(isRootOfWorkspaces ? '--prefix' : '--workspace', folder);
}

function flag(name: string, value: string): string[] {
  return value === '' ? [] : [name, value];
}

/** pnpm keeps a store on each disk, and refuses a `node_modules` that came from another. */
function pnpmStoreOf(top: string): string | undefined {
  const store = /^\s*"?storeDir"?: ["']?(.+?)["']?,?$/m.exec(readText(join(top, 'node_modules/.modules.yaml')))?.[1];
  return store && dirname(store);
}

function specifiersOf(wanted: readonly Wanted[]): string[] {
  return wanted.map(({ name, version, prefix }) => `${name}@${prefix}${version}`);
}

function yarnAdd(wanted: readonly Wanted[], { folder, isDev }: Declaration): Words {
  return ['yarn', ...flag('--cwd', folder), 'add', ...specifiersOf(wanted), ...(isDev ? ['--dev'] : [])];
}

/** npm comes with Node, and is the one of them with a command that edits package.json. */
function setInManifest(top: Top, overrides: readonly Override[], keyOf: (override: Override) => string): Words {
  return [
    'npm',
    'pkg',
    'set',
    ...overrides.map((each) => `${keyOf(each)}=${each.version}`),
    ...flag('--prefix', top.relative),
  ];
}
