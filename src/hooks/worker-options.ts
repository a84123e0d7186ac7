import type { WorkerOptions } from 'node:worker_threads';
import { errorCode } from '../runtime/real-fs.js';
import { original } from '../runtime/shared-state.js';
import { reasonOf } from '../text/refusal.js';
import type { Undo } from './patch.js';
import { patch, updateNamedImports } from './patch.js';

/** Hooks `new Worker()`. `flagsFor` gives the flags of Node that a worker with these options lacks. */
export function hookWorkerOptions(flagsFor: (options: WorkerOptions) => readonly string[]): Undo {
  const threads = process.getBuiltinModule('node:worker_threads');
  const Worker = new Proxy(threads.Worker, {
    construct(target, given, newTarget) {
      const [file, options = {}] = given as [unknown, WorkerOptions?];
      const isValid = typeof options === 'object' && options !== null && Array.isArray(options.execArgv ?? []);
      const flags = isValid ? flagsFor(options) : [];
      if (flags.length === 0) return Reflect.construct(target, given, newTarget);

      const start = (own: readonly string[]): object =>
        Reflect.construct(target, [file, { ...options, execArgv: [...flags, ...own] }], newTarget);
      if (options.execArgv !== undefined) return start(options.execArgv);
      try {
        return start(original.execArgv);
      } catch (error) {
        if (errorCode(error) !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error;
        // Those that hold for the whole process, such as --expose-gc, may not be repeated. The message lists them.
        const refused = reasonOf(error).split(/[:,] /);
        return start(original.execArgv.filter((word) => !refused.includes(word)));
      }
    },
  });
  const undos = [patch(threads, 'Worker', Worker), patch(Worker.prototype, 'constructor', Worker)];
  updateNamedImports();
  return () => {
    for (const undo of undos) undo();
    updateNamedImports();
  };
}
