// Puts a run's preload into a process that is about to start, in a way that outlasts what it does to NODE_OPTIONS.

import type { Launch } from '../../hooks/spawning.js';
import { splitNodeOptions } from '../../runtime/node-flags.js';
import type { RunTerms } from '../../settings/inherited.js';
import { runChain } from '../../settings/inherited.js';
import { keepInAssignments } from './assignments.js';
import { shimFolder, withoutShims } from './node-shim.js';
import { watchFlags } from './watch-flags.js';

/** The launch with the preload in `NODE_OPTIONS`, and in any value that its command line gives that variable. */
export function watched(launch: Launch, run: RunTerms): Launch {
  const flags = watchFlags(run);
  const env = { ...launch.env };
  const options = env.NODE_OPTIONS ?? '';
  const own = withoutWatch(options, run);
  // Node takes NODE_OPTIONS from an env file only if the environment has none.
  const takesFlags = own === '' && isNode(launch) && launch.args.some((word) => word.startsWith('--env-file'));
  if (takesFlags) delete env.NODE_OPTIONS;
  else if (!options.includes(flags)) env.NODE_OPTIONS = `${flags} ${own}`.trim();
  if (env.PATH !== undefined && process.platform !== 'win32') {
    const path = withoutShims(env.PATH);
    env.PATH = isNode(launch) ? path : `${shimFolder(run)}:${path}`;
  }
  return {
    ...launch,
    args: takesFlags ? [...splitNodeOptions(flags), ...launch.args] : keepInAssignments(launch, flags),
    env,
  };
}

/** The launch without the preload that it would have inherited. */
export function unwatched(launch: Launch, run: RunTerms): Launch {
  return { ...launch, env: { ...launch.env, NODE_OPTIONS: withoutWatch(launch.env.NODE_OPTIONS ?? '', run) } };
}

export function isNode({ file }: Launch): boolean {
  return file === process.execPath || /(^|[\\/])node(\.exe)?$/i.test(file);
}

function withoutWatch(options: string, run: RunTerms): string {
  return runChain(run)
    .reduce((text, each) => text.replaceAll(watchFlags(each), ''), options)
    .trim();
}
