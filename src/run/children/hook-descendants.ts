import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Worker } from 'node:worker_threads';
import { guarded } from '../../core/hooks/guarded.js';
import { type Undo, undoAll } from '../../core/hooks/patch.js';
import { hookSpawning, type LaunchPlanner } from '../../core/hooks/spawning.js';
import { hookWorkerOptions, type WorkerPlanner } from '../../core/hooks/worker-options.js';
import { markedFolder } from '../../settings/inherited.js';
import { withoutShims } from './node-shim.js';

export interface DescendantPlanner {
  planLaunch: LaunchPlanner['plan'];
  planWorker: WorkerPlanner['plan'];
  followWorker(worker: Worker): void;
  /** Gets whatever the others throw. The child or the worker then starts as the program asked. */
  onFault(error: unknown): void;
}

/** Sees each process and worker that this thread starts. It asks for the planner only then, which may load the core. */
export function hookDescendants(planner: () => DescendantPlanner): Undo {
  hideOwnTraces();
  const onFault = (error: unknown): void => planner().onFault(error);
  const onWorker = (message: unknown): void =>
    guarded({ onFault }, () => planner().followWorker((message as { worker: Worker }).worker));
  subscribe('worker_threads', onWorker);
  return undoAll([
    () => unsubscribe('worker_threads', onWorker),
    hookSpawning({ plan: (launch) => planner().planLaunch(launch), onFault }),
    hookWorkerOptions({ plan: (options, file) => planner().planWorker(options, file), onFault }),
  ]);
}

/** The program is to find the real Node on `PATH`, and none of the flags that a parent has put before the run's marker. */
function hideOwnTraces(): void {
  if (process.env.PATH !== undefined) process.env.PATH = withoutShims(process.env.PATH);
  process.execArgv.splice(0, process.execArgv.findLastIndex((word) => markedFolder([word])) + 1);
}
