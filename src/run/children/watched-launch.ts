// Adds a run's preload to a process that is about to start, so that it survives changes to NODE_OPTIONS.

import { hasEnvFile, splitNodeOptions } from '../../base/runtime/node-flags.js';
import type { Launch } from '../../core/hooks/spawning.js';
import { type RunTerms, runChain } from '../../settings/inherited.js';
import { withoutTaskCaches } from '../task-caches.js';
import { FLAGS_VARIABLE, isNode, keepInAssignments, leadingFlags } from './command-line.js';
import { mentionsPermissionFlag, needsShim, shimFolder, withoutShims } from './node-shim.js';
import { readShellScripts } from './shell-scripts.js';
import { cautiousWatchFlags, PERMISSION_FLAGS, watchFlags } from './watch-flags.js';

export interface WatchedLaunch extends Launch {
  /** Whether the permission model may be on, in this process or in a Node that it starts. */
  readonly mayBeSandboxed: boolean;
}

export function watched(launch: Launch, run: RunTerms): WatchedLaunch {
  const nodeFlags = isNode(launch.file) ? leadingFlags(launch) : undefined;
  const runsScripts = nodeFlags === undefined || nodeFlags.some((word) => /^--run(=|$)/.test(word));
  const scripts = runsScripts ? readShellScripts(launch) : '';
  const env = run.turnsOffTaskCaches ? withoutTaskCaches(launch.env) : { ...launch.env };
  const options = env.NODE_OPTIONS ?? '';
  const own = withoutWatch(options, run);
  const mayBeSandboxed =
    [...splitNodeOptions(own), ...(nodeFlags ?? [])].some((word) => PERMISSION_FLAGS.includes(word)) ||
    mentionsPermissionFlag(scripts);
  const flags = mayBeSandboxed ? cautiousWatchFlags(run) : watchFlags(run);

  // Node takes NODE_OPTIONS from an env file only if the environment has none.
  const takesFlags = own === '' && hasEnvFile(nodeFlags ?? []);
  if (takesFlags) env.NODE_OPTIONS = undefined;
  else if (!options.includes(flags)) env.NODE_OPTIONS = `${flags} ${own}`.trim();
  if (env.PATH !== undefined && process.platform !== 'win32') {
    env.PATH = `${needsShim(scripts) ? `${shimFolder(run)}:` : ''}${withoutShims(env.PATH)}`;
  }
  const args = takesFlags ? [...splitNodeOptions(flags), ...launch.args] : keepInAssignments(launch, flags);
  if (args.some((word) => word.includes(`%${FLAGS_VARIABLE}%`))) env[FLAGS_VARIABLE] = flags;
  return { ...launch, args, env, mayBeSandboxed };
}

function withoutWatch(options: string, run: RunTerms): string {
  return runChain(run)
    .flatMap((each) => [watchFlags(each), cautiousWatchFlags(each)])
    .reduce((text, flags) => text.replaceAll(flags, ''), options)
    .trim();
}
