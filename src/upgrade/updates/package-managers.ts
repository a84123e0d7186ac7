// The commands of each supported package manager. All registry access goes through them, so the user's settings apply.

import { dirname, join } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { hasWorkspaces } from '../../base/packages/repository.js';
import { isRecord } from '../../base/runtime/is-record.js';
import { exists, foldersUpward, readText } from '../../base/runtime/root.js';
import { readYaml } from './libraries.js';
import { PNPM_SETTINGS } from './overrides.js';
import { NotTried } from './plan.js';

/** A command line, with its program first. */
export type Argv = readonly string[];

/** Where a dependency is declared, relative to the working directory. */
export interface Declaration {
  /** Empty if it is the package in the working directory. */
  readonly folder: string;
  readonly isRootOfWorkspaces: boolean;
  readonly isWorkspace: boolean;
  readonly isDev: boolean;
}

export interface Wanted {
  readonly name: string;
  readonly version: string;
  /** The prefix of the current range: `^`, `~` or nothing. */
  readonly prefix: string;
  /** Set if a range would install a later release, which must be avoided. */
  readonly mustBeExact: boolean;
}

/** Forces a version on a package, where `parent` is the one that depends on it. */
export interface Override {
  readonly parent: string;
  readonly name: string;
  readonly version: string;
}

/** The directory of the lock file, as an absolute path and relative to the working directory. */
export interface Top {
  readonly path: string;
  readonly relative: string;
}

export interface PackageManager {
  readonly program: string;
  /** The command that prints a release as JSON, with the list of all versions. */
  info(specifier: string): Argv;
  /**
   * The command that updates these packages in the lock file, within their current ranges. Undefined if there is none.
   */
  refresh(names: readonly string[], direct: string, where: Declaration): Argv | undefined;
  add(wanted: readonly Wanted[], where: Declaration): Argv;
  /** Installs what the manifests ask for. */
  readonly install: Argv;
  /** The command that adds overrides. `earlier` are those that an earlier command has added. */
  override(overrides: readonly Override[], top: Top, earlier: readonly Override[]): Argv;
  /** The file that holds its catalogs, and perhaps overrides. */
  readonly settingsFile?: string;
  /** Moves a dependency to its newest release in the catalog. */
  updateCatalog?(name: string, where: Declaration): Argv;
  /** Returns the configured minimum release age, in minutes. `query` returns the package manager's answer. */
  minimumAge(query: (...args: string[]) => Promise<string>): Promise<number>;
  /**
   * Variables for a trial, so that an install runs no scripts, asks nothing and changes nothing shared with the real
   * project.
   */
  variables(top: string): NodeJS.ProcessEnv;
  /** Variables that `--apply` needs too: they bypass the registry cache, and let the lock file change. */
  readonly updateVariables?: NodeJS.ProcessEnv;
  readonly trialFlags?: readonly string[];
}

const MINUTES_A_DAY = 1440;
/** pnpm's record of its last install. */
const PNPM_RECORD = 'node_modules/.modules.yaml';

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
  async minimumAge(query) {
    const [days, before] = await Promise.all([
      query('config', 'get', 'min-release-age'),
      query('config', 'get', 'before'),
    ]);
    return Number(days) * MINUTES_A_DAY || (Date.now() - Date.parse(before)) / 60_000 || 0;
  },
  variables: () => ({
    npm_config_ignore_scripts: 'true',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
  }),
  updateVariables: { npm_config_prefer_online: 'true' },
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
    const own = readYaml(join(top.path, PNPM_SETTINGS), ['overrides']) as object | undefined;
    // pnpm 11 no longer reads overrides from package.json. pnpm 10's `config set` may write them to .npmrc, where they
    // are ignored.
    if (own === undefined && pnpmMajorOf(top.path) < 11)
      return setInManifest(top, overrides, (each) => `pnpm.overrides[${keyOf(each)}]`);
    // This command replaces all existing overrides, so include those.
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
  settingsFile: PNPM_SETTINGS,
  updateCatalog: (name, { folder }) => ['pnpm', ...flag('--dir', folder), 'update', '--latest', name],
  async minimumAge(query) {
    const [minutes, version] = await Promise.all([query('config', 'get', 'minimumReleaseAge'), query('--version')]);
    // pnpm does not print its default, which is one day from version 11.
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
  // Yarn 1 only upgrades direct dependencies, together with all their own, and not in a workspace.
  refresh: (names, direct, { folder, isWorkspace }) =>
    names.includes(direct) && !isWorkspace ? ['yarn', ...flag('--cwd', folder), 'upgrade', direct] : undefined,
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
  minimumAge: async (query) => Number(await query('config', 'get', 'npmMinimalAgeGate')) || 0,
  variables: () => ({ YARN_NM_MODE: 'classic' }),
  updateVariables: { YARN_ENABLE_IMMUTABLE_INSTALLS: 'false', YARN_PREFER_INTERACTIVE: 'false' },
  trialFlags: ['--mode=skip-build'],
};

/** Bun comes first, because a project that has moved to Bun may still have its old lock file. */
export const LOCK_FILES = {
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'package-lock.json': 'npm',
  'npm-shrinkwrap.json': 'npm',
};

/** Returns the project's "top": the directory of its lock file, which for a workspace is an ancestor. */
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

/** Returns the name of the package manager whose lock file is in a directory. */
function lockIn(folder: string): string | undefined {
  return Object.entries(LOCK_FILES).find(([name]) => exists(join(folder, name)))?.[1];
}

function npmPlace({ folder, isRootOfWorkspaces }: Declaration): string[] {
  return flag(isRootOfWorkspaces ? '--prefix' : '--workspace', folder);
}

function flag(name: string, value: string): string[] {
  return value === '' ? [] : [name, value];
}

/**
 * Returns the project's pnpm store. pnpm has one on each disk, and rejects a `node_modules` that was installed from
 * another.
 */
function pnpmStoreOf(top: string): string | undefined {
  const store = readYaml(join(top, PNPM_RECORD), ['storeDir']);
  return typeof store === 'string' ? dirname(store) : undefined;
}

/** Returns the major version of the pnpm in `packageManager`, or else of the one that installed the project. */
function pnpmMajorOf(top: string): number {
  const named = manifestIn(top)?.packageManager ?? readYaml(join(top, PNPM_RECORD), ['packageManager']);
  return Number.parseInt(String(named).replace('pnpm@', ''), 10);
}

function specifiersOf(wanted: readonly Wanted[]): string[] {
  return wanted.map(({ name, version, prefix, mustBeExact }) => `${name}@${mustBeExact ? '' : prefix}${version}`);
}

function yarnAdd(wanted: readonly Wanted[], { folder, isDev }: Declaration): Argv {
  return ['yarn', ...flag('--cwd', folder), 'add', ...specifiersOf(wanted), ...(isDev ? ['--dev'] : [])];
}

/** Uses `npm pkg set` for every package manager, since npm comes with Node and can edit package.json. */
function setInManifest(top: Top, overrides: readonly Override[], keyOf: (override: Override) => string): Argv {
  const managers = readYaml(join(top.path, 'package.json'), ['devEngines', 'packageManager']) ?? { name: 'npm' };
  const isNpmExcluded = ![managers].flat().some((each) => isRecord(each) && each.name === 'npm');
  return [
    'npm',
    'pkg',
    'set',
    ...overrides.map((each) => `${keyOf(each)}=${each.version}`),
    ...flag('--prefix', top.relative),
    ...(isNpmExcluded ? ['--force'] : []),
  ];
}

/** The name of the package manager that a project uses, which need not be one that tswarn can try updates with. */
export function managerNameIn(top: string): string {
  return manifestIn(top)?.packageManager?.split('@', 1)[0] ?? lockIn(top) ?? 'npm';
}
