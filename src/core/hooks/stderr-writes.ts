import type { Callable } from '../../base/runtime/shared-state.js';
import { patch, type Undo, undoAll } from './patch.js';

/** Sees each text that is written to stderr. It waits for the program's first use of that stream, which Node only then makes. */
export function hookStderrWrites(
  listener: (text: string, callee: Callable, wrapper: Callable | undefined) => void,
): Undo {
  const before = Object.getOwnPropertyDescriptor(process, 'stderr');
  if (before?.get === undefined) return () => {};
  const restoreGetter = (): unknown => Reflect.defineProperty(process, 'stderr', before);
  const undos: Undo[] = [restoreGetter];
  function get(): NodeJS.WriteStream {
    restoreGetter();
    const { stderr } = process;
    function write(this: unknown, ...args: unknown[]): unknown {
      if (typeof args[0] === 'string') listener(args[0], write, stderr.write === write ? undefined : stderr.write);
      return Reflect.apply(Object.getPrototypeOf(stderr).write, this, args);
    }
    // If the program has stubbed `write`, the stub stays on top, where print-collected.ts looks for it.
    if (!Object.hasOwn(stderr, 'write')) undos.push(patch(stderr, 'write', write));
    return stderr;
  }
  Reflect.defineProperty(process, 'stderr', { ...before, get });
  return undoAll(undos);
}
