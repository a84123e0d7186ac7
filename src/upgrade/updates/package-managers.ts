// The package managers, which do all the talking to the registry, with the user's own settings.

import { dirname, join } from 'node:path';
import { manifestIn } from '../../base/packages/manifest.js';
import { hasWorkspaces } from '../../base/packages/repository.js';
import { readText } from '../../base/runtime/read-text.js';
import { exists, foldersUpward } from '../../base/runtime/root.js';
import { NotTried } from './not-tried.js';

/** Where a dependency is declared, as seen from the folder in which the user types. */
export interface Declaration {
  /** Empty if it is the package of that very folder. */
  readonly folder: string;
  readonly isRootOfWorkspaces: boolean;
  readonly isDev: boolean;
}

export interface PackageManager {
  readonly program: string;
  /** The arguments that print a release as JSON, with the list of all versions. */
  info(specifier: string): string[];
  /** Renews the lock file within today's ranges. `chain` starts with the direct dependency. */
  refresh(chain: readonly string[], where: Declaration): string[];
  /** `prefix` is what today's range starts with: `^`, `~` or nothing. */
  install(name: string, version: string, prefix: string, where: Declaration): string[];
  /** What keeps an install from running scripts, asking questions or sharing files with the original. */
  variables(top: string): NodeJS.ProcessEnv;
  readonly trialFlags?: readonly string[];
}

const npm: PackageManager = {
  program: 'npm',
  info: (specifier) => ['view', specifier, '--json'],
  // Given only the direct dependency, it may leave the others as they are.
  refresh: (chain, where) => ['update', ...chain, ...npmPlace(where)],
  install: (name, version, prefix, where) => [
    'install',
    `${name}@${version}`,
    ...(prefix ? [] : ['--save-exact']),
    ...npmPlace(where),
  ],
  variables: () => ({
    npm_config_ignore_scripts: 'true',
    npm_config_prefer_online: 'true',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
  }),
};

const pnpm: PackageManager = {
  program: 'pnpm',
  info: npm.info,
  refresh: (chain, { folder }) => [...flag('--dir', folder), 'update', '--no-save', ...chain],
  install: (name, version, prefix, { folder, isRootOfWorkspaces }) => [
    ...flag('--dir', folder),
    'add',
    `${name}@${prefix}${version}`,
    ...(isRootOfWorkspaces ? ['--workspace-root'] : []),
  ],
  variables: (top) => ({ npm_config_store_dir: pnpmStoreOf(top), npm_config_package_import_method: 'clone-or-copy' }),
  trialFlags: ['--ignore-scripts'],
};

const yarn1: PackageManager = {
  program: 'yarn',
  info: (specifier) => ['info', specifier, '--json'],
  // It ignores any name but a direct dependency's, and renews all beneath that.
  refresh: (chain, { folder }) => [...flag('--cwd', folder), 'upgrade', ...chain.slice(0, 1)],
  install: (name, version, prefix, { folder, isRootOfWorkspaces, isDev }) => [
    ...flag('--cwd', folder),
    'add',
    `${name}@${prefix}${version}`,
    ...(isDev ? ['--dev'] : []),
    ...(isRootOfWorkspaces ? ['-W'] : []),
  ],
  variables: () => ({}),
  trialFlags: ['--ignore-scripts', '--non-interactive'],
};

const yarn4: PackageManager = {
  program: 'yarn',
  info: (specifier) => ['npm', 'info', specifier, '--json'],
  refresh: (chain) => ['up', '--recursive', ...chain],
  install: (name, version, prefix, { folder }) => [...flag('--cwd', folder), 'add', `${name}@${prefix}${version}`],
  variables: () => ({
    YARN_NM_MODE: 'classic',
    YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    YARN_PREFER_INTERACTIVE: 'false',
  }),
  trialFlags: ['--mode=skip-build'],
};

const LOCK_FILES = {
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'package-lock.json': 'npm',
  'npm-shrinkwrap.json': 'npm',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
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
