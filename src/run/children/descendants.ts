import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Worker } from 'node:worker_threads';
import { type Undo, undoAll } from '../../hooks/patch.js';
import { hookSpawning } from '../../hooks/spawning.js';
import { hookWorkerOptions } from '../../hooks/worker-options.js';
import { markedFolder } from '../../settings/inherited.js';
import { unpreparedLaunch } from '../causes.js';
import { withoutShims } from './node-shim.js';
import type { Parent } from './parent.js';
import { planLaunch } from './plan-launch.js';
import { followWorker, planWorker } from './plan-worker.js';

/** Passes the watch on to the processes and workers that this one starts. */
export function watchDescendants(parent: Parent): Undo {
  hideOwnTraces();
  const onWorker = (message: unknown): void => followWorker((message as { worker: Worker }).worker, parent);
  const onFault = (error: unknown): void => parent.tell({ fact: 'incomplete', cause: unpreparedLaunch(error) });
  subscribe('worker_threads', onWorker);
  return undoAll([
    () => unsubscribe('worker_threads', onWorker),
    hookSpawning({ plan: (launch) => planLaunch(launch, parent), onFault }),
    hookWorkerOptions({ plan: planWorker, onFault }),
  ]);
}

/** The program is to find the real Node on `PATH`, and none of the flags that a parent has put before the run's marker. */
function hideOwnTraces(): void {
  if (process.env.PATH !== undefined) process.env.PATH = withoutShims(process.env.PATH);
  process.execArgv.splice(0, process.execArgv.findLastIndex((word) => markedFolder([word])) + 1);
}
