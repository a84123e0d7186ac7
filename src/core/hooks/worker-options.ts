import type { Worker, WorkerOptions } from 'node:worker_threads';
import { errorCode } from '../../base/runtime/real-fs.js';
import { original } from '../../base/runtime/shared-state.js';
import { reasonOf } from '../../base/text/refusal.js';
import { guarded } from './guarded.js';
import { patchWhenLoaded, patchWithProxy, type Undo } from './patch.js';

export interface WorkerPlan {
  /** The flags of Node to put before the worker's own. */
  readonly flags: readonly string[];
  onStart(worker: Worker): void;
}

export interface WorkerPlanner {
  plan(options: WorkerOptions, file: unknown): WorkerPlan;
  /** Gets whatever the planner or a plan throws. The worker then starts as the program asked. */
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
      // Node is going to refuse any other options.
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

/** Flags that hold for the whole process, such as --expose-gc, may not be repeated. Node's error lists them. */
function startWithInheritedFlags(start: (flags: readonly string[]) => Worker): Worker {
  try {
    return start(original.execArgv);
  } catch (error) {
    if (errorCode(error) !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error;
    const refused = reasonOf(error).split(/[:,] /);
    return start(original.execArgv.filter((word) => !refused.includes(word)));
  }
}

/** A view rather than a copy, since Node also reads options that are inherited or are getters. */
function withExecArgv(options: WorkerOptions, execArgv: readonly string[]): WorkerOptions {
  return new Proxy({}, { get: (_, key) => (key === 'execArgv' ? execArgv : Reflect.get(Object(options), key)) });
}
