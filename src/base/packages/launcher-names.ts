import { join } from 'node:path';
import { packageOfScript } from './tool.js';

/** The packages whose programs only start others. A run that saw nothing but these has seen nothing. */
const LAUNCHERS = new Set([
  ...['npm', 'npx', 'yarn', '@yarnpkg/cli', '@yarnpkg/cli-dist', 'pnpm', '@pnpm/exe', 'corepack'],
  ...['turbo', 'nx', 'lerna', 'lage', '@microsoft/rush', '@moonrepo/cli', 'wireit', 'concurrently'],
  ...['npm-run-all', 'npm-run-all2', 'cross-env', 'dotenv-cli', '@dotenvx/dotenvx', 'env-cmd', 'tswarn'],
]);

/** The package manager or task runner that a process's main script belongs to. */
export function launcherOf(script: string | undefined, ownFolder: string | undefined): string | undefined {
  if (ownFolder !== undefined && script === join(ownFolder, 'cli.js')) return 'tswarn';
  const name = packageOfScript(script)?.name;
  // nx runs a task's own code in this script.
  return name !== undefined && LAUNCHERS.has(name) && !script?.endsWith('run-executor.js') ? name : undefined;
}
