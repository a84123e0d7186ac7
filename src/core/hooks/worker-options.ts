import type { Worker, WorkerOptions } from 'node:worker_threads';
import { original } from '../../base/runtime/shared-state.js';
import { errorCode } from '../../base/runtime/stubs.js';
import { reasonOf } from '../../base/text/usage-error.js';
import { guarded, patchWhenLoaded, patchWithProxy, type Undo } from './patch.js';

export interface WorkerPlan {
  /** Node flags to put before the worker's own `execArgv`. */
  readonly flags: readonly string[];
  onStart(worker: Worker): void;
}

export interface WorkerPlanner {
  plan(options: WorkerOptions, file: unknown): WorkerPlan;
  /** Receives any error from the planner or a plan. The worker then starts unchanged. */
  onFault(error: unknown): void;
}

/** Hooks `new Worker()`. */
export function hookWorkerOptions(planner: WorkerPlanner): Undo {
  return patchWhenLoaded('worker_threads', () => patchWorker(planner));
}

function patchWorker(planner: WorkerPlanner): Undo[] {
  const threads = process.getBuiltinModule('node:worker_threads');
  const Hooked = new Proxy(threads.Worker, {
    construct(target, given, newTarget) {
      const [file, options = {}] = given as [unknown, WorkerOptions?];
      // Invalid options are passed on unchanged, for Node to reject.
      const isValid = options !== null && Array.isArray(options.execArgv || []);
      const plan = isValid ? guarded(planner, () => planner.plan(options, file)) : undefined;
      const flags = plan?.flags ?? [];
      const start = (own: readonly string[]): Worker =>
        Reflect.construct(target, [file, withExecArgv(options, [...flags, ...own])], newTarget);

      let worker: Worker;
      if (flags.length === 0) worker = Reflect.construct(target, given, newTarget);
      else worker = options.execArgv ? start(options.execArgv) : startWithInheritedFlags(start);
      guarded(planner, () => plan?.onStart(worker));
      return worker;
    },
  });
  return [patchWithProxy(threads, 'Worker', Hooked)];
}

/**
 * Starts a worker with the parent's flags. Node rejects process-wide flags such as --expose-gc and lists them in its
 * error, so this retries without those.
 */
function startWithInheritedFlags(start: (flags: readonly string[]) => Worker): Worker {
  try {
    return start(original.execArgv);
  } catch (error) {
    if (errorCode(error) !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error;
    const refused = reasonOf(error).split(/[:,] /);
    return start(original.execArgv.filter((word) => !refused.includes(word)));
  }
}

/** Returns a proxy rather than a copy, because Node also reads options that are inherited or are getters. */
function withExecArgv(options: WorkerOptions, execArgv: readonly string[]): WorkerOptions {
  return new Proxy({}, { get: (_, key) => (key === 'execArgv' ? execArgv : Reflect.get(Object(options), key)) });
}
