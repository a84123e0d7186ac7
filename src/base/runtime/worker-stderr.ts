// Tells a worker whether the program reads its stderr. The program can pass `stderr: true`, or add a listener later,
// which the worker learns through shared memory.

import type { Worker } from 'node:worker_threads';
import { thisThread } from './host.js';
import { lazy } from './memoize.js';

const KEY = 'tswarn: who reads stderr';

/**
 * Passed to each worker as environment data. It includes its ancestor workers, because its stderr is piped through
 * them.
 */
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

/** Call this just before creating a worker, and pass that worker to the returned function. */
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
