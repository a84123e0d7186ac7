// A program can listen to a worker's stderr at any time, without having asked for that when it made the worker. The
// worker learns of it through shared memory.

import type { Worker } from 'node:worker_threads';
import { lazy } from '../text/remembering.js';

/** In a worker's environment data: a flag for its own stderr, and one for that of each worker above it. */
const LISTENER_FLAGS = 'tswarn: who listens to stderr';

const inheritedFlags = lazy(
  () => (process.getBuiltinModule('node:worker_threads').getEnvironmentData(LISTENER_FLAGS) ?? []) as Int32Array[],
);

export function isWorkerStderrRead(): boolean {
  return inheritedFlags().some((flag) => Atomics.load(flag, 0) === 1);
}

/** Call it just before a worker is made, and call what it returns with that worker. */
export function watchWorkerStderr(): (worker: Worker) => void {
  const flag = new Int32Array(new SharedArrayBuffer(4));
  process.getBuiltinModule('node:worker_threads').setEnvironmentData(LISTENER_FLAGS, [...inheritedFlags(), flag]);
  return ({ stderr }) => {
    stderr.on('newListener', (event) => (event === 'data' || event === 'readable') && Atomics.store(flag, 0, 1));
  };
}
