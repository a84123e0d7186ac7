// Whether the program reads a worker's stderr. It can ask for that as it makes the worker, or just add a listener later,
// which the worker learns of through shared memory.

import type { Worker } from 'node:worker_threads';
import { lazy } from './memoize.js';
import { thisThread } from './thread.js';

const KEY = 'tswarn: who reads stderr';

/** What a worker finds in its environment data. It covers the workers above it too, whose stderr it writes to. */
interface Readers {
  readonly isCaptured: boolean;
  readonly listenerFlags: readonly Int32Array[];
}

const inherited = lazy(
  () =>
    (thisThread().getEnvironmentData(KEY) ?? {
      isCaptured: false,
      listenerFlags: [],
    }) as Readers,
);

export function isWorkerStderrCaptured(): boolean {
  return inherited().isCaptured;
}

export function hasWorkerStderrListener(): boolean {
  return inherited().listenerFlags.some((flag) => Atomics.load(flag, 0) === 1);
}

/** Call it just before a worker is made, and call what it returns with that worker. */
export function watchWorkerStderr(isCaptured: boolean, isOfRunner: boolean): (worker: Worker) => void {
  const flag = new Int32Array(new SharedArrayBuffer(4));
  const readers: Readers = {
    isCaptured: (isCaptured && !isOfRunner) || inherited().isCaptured,
    listenerFlags: [...inherited().listenerFlags, flag],
  };
  process.getBuiltinModule('node:worker_threads').setEnvironmentData(KEY, readers);
  return ({ stderr }) => {
    if (!isCaptured && !isOfRunner)
      stderr.on('newListener', (event) => (event === 'data' || event === 'readable') && Atomics.store(flag, 0, 1));
  };
}
