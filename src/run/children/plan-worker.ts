import type { Worker, WorkerOptions } from 'node:worker_threads';
import { packageOf, toPath } from '../../base/packages/paths.js';
import { isPartOfTool } from '../../base/packages/tool.js';
import { flagValues, splitNodeOptions } from '../../base/runtime/node-flags.js';
import { original } from '../../base/runtime/shared-state.js';
import { watchWorkerStderr } from '../../base/runtime/worker-stderr.js';
import type { WorkerPlan } from '../../core/hooks/worker-options.js';
import { readInherited, runChain, runMarker } from '../../settings/inherited.js';
import { preloadSpecifiers } from '../../settings/layers.js';
import { NO_FOLDER, UNHEARD } from '../causes.js';
import { UNHEARD_EXIT_CODE } from '../spool/seal.js';
import { releaseNotesOf } from '../spool/spool.js';
import type { Parent } from './parent.js';

export function planWorker(options: WorkerOptions, file: unknown): WorkerPlan {
  // A runner reads the stderr of its own workers only to pass it on.
  const script = !options.eval && (typeof file === 'string' || file instanceof URL) ? toPath(String(file)) : '';
  const watchStderr = watchWorkerStderr(options.stderr === true, isPartOfTool(packageOf(script)));
  return { flags: missingFlags(options), onStart: watchStderr };
}

/** A worker has the flags of this thread, unless it is given flags or an environment of its own. */
function missingFlags({ env, execArgv }: WorkerOptions): string[] {
  const given = typeof env === 'object' && env !== null ? env : undefined;
  const { preloads = [], folder } = readInherited(given).run ?? {};
  const options = given !== undefined || execArgv !== undefined ? (given ?? process.env) : original.variables;
  const words = [...splitNodeOptions(String(options.NODE_OPTIONS ?? '')), ...(execArgv || original.execArgv)].map(
    String,
  );
  // Unlike `--require`, `--import` does not reach a worker that is made from a string.
  const required = flagValues(words, ['--require', '-r']);
  const hasPreload =
    required.includes(preloads.at(-1) ?? '') || preloadSpecifiers(words, ['--require', '-r']).length > 0;
  if (hasPreload || preloads.length === 0) return [];
  return [...preloads.flatMap((file) => ['--require', file]), runMarker(folder)];
}

/** Node publishes every worker, also one that was made past the hook. */
export function followWorker(worker: Worker, parent: Parent): void {
  const { threadId } = worker;
  const runs = runChain(parent.terms);
  if (parent.isAlone) parent.tell({ fact: 'incomplete', cause: NO_FOLDER });
  worker.once('exit', (code) => {
    if (code === UNHEARD_EXIT_CODE) parent.tell({ fact: 'incomplete', cause: UNHEARD });
    for (const { folder } of runs) releaseNotesOf(threadId, folder);
  });
}
