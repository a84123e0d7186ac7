// The "tool": the package whose script this process runs, such as a test runner or a bundler.

import { join } from 'node:path';
import { lazy } from '../runtime/memoize.js';
import { projectRoot, realPath } from '../runtime/root.js';
import { isUsedBy, pathToPackage } from './dependencies.js';
import { manifestIn } from './manifest.js';
import { type OwningPackage, owningPackageOf } from './owning-package.js';

export const runningTool: () => OwningPackage | undefined = lazy(() => packageOfScript(process.argv[1]));

/** Returns the package that a main script belongs to, following symlinks such as those in `node_modules/.bin`. */
export function packageOfScript(script: string | undefined): OwningPackage | undefined {
  return script ? owningPackageOf(realPath(script)) : undefined;
}

const directDependency = lazy(() => {
  const tool = runningTool();
  return tool && (pathToPackage(tool, projectRoot())?.[0] ?? tool.name);
});

/** Whether a dependency chain starts at the direct dependency that installs the running tool. */
export function isChainToTool([first]: readonly string[] = []): boolean {
  if (first === undefined) return false;
  return (
    first === directDependency() || (isPartOfTool(first) && manifestIn(projectRoot())?.specifiers[first] === undefined)
  );
}

/** Whether a package is the tool, or one that the tool uses. */
export function isPartOfTool(name: string | undefined): boolean {
  const tool = runningTool();
  return tool !== undefined && name !== undefined && (name === tool.name || isUsedBy(tool, { name }));
}

const PACKAGE_MANAGERS = ['npm', 'npx', 'yarn', '@yarnpkg/cli', '@yarnpkg/cli-dist', 'pnpm', '@pnpm/exe', 'corepack'];

/** Packages that only start other programs. A run that watched nothing but these has not watched the project. */
const LAUNCHERS = new Set([
  ...PACKAGE_MANAGERS,
  ...['turbo', 'nx', 'lerna', 'lage', '@microsoft/rush', '@moonrepo/cli', 'wireit', 'concurrently'],
  ...['npm-run-all', 'npm-run-all2', 'cross-env', 'dotenv-cli', '@dotenvx/dotenvx', 'env-cmd', 'tswarn'],
]);

/** The package manager or task runner that a process's main script belongs to. */
export function launcherOf(script: string | undefined, ownFolder: string | undefined): string | undefined {
  if (ownFolder !== undefined && script === join(ownFolder, 'cli.js')) return 'tswarn';
  const name = packageOfScript(script)?.name;
  // This script of nx runs the task's own code, so it is not just a launcher.
  return name !== undefined && LAUNCHERS.has(name) && !script?.endsWith('run-executor.js') ? name : undefined;
}

/** Whether code in this package is part of a running package manager. Yarn's loader runs in the program's own process. */
export function isPackageManagerCode(packageName: string | undefined): boolean {
  return packageName === 'yarn' || (packageName !== undefined && PACKAGE_MANAGERS.includes(runningTool()?.name ?? ''));
}
