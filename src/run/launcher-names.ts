import { join } from 'node:path';

/** Programs that only start others. A run that saw nothing but these has seen nothing. */
const LAUNCHERS =
  'npm|npx|yarn|yarnpkg|pnpm|pnpx|corepack|turbo|nx|lerna|lage|rush|rushx|moon|wireit|concurrently|npm-run-all2?|run-[ps]|cross-env|cross-env-shell|dotenv-cli|dotenvx|env-cmd|tswarn';

/** As a command, as an installed package, or as a file of Corepack's cache or of `.yarn/releases`. */
const PATTERNS = [
  new RegExp(`/\\.?bin/(${LAUNCHERS})(?:-cli)?(?:\\.[cm]?js)?$`),
  new RegExp(`/node_modules/(?:@[^/]+/)?(${LAUNCHERS})/(?!.*(?:node_modules/|run-executor))`),
  /\/(yarn|pnpm)(?:-[\d.]+[\w.-]*|\/[\d.]+\/(?:dist\/)?\1)\.[cm]?js$/,
];

/** The package manager or task runner that a process's main script belongs to. */
export function launcherOf(script: string | undefined, ownFolder: string | undefined): string | undefined {
  if (script === undefined) return undefined;
  if (ownFolder !== undefined && script === join(ownFolder, 'cli.js')) return 'tswarn';
  const path = script.replaceAll('\\', '/');
  // Compiling the patterns is a good part of what a process pays to check in.
  if (!['bin/', 'node_modules/', 'yarn', 'pnpm'].some((part) => path.includes(part))) return undefined;
  return PATTERNS.map((pattern) => pattern.exec(path)?.[1]).find(Boolean);
}
