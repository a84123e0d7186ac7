import { EventEmitter } from 'node:events';
import type { FileHandle } from 'node:fs/promises';
import type { Callable } from '../../base/runtime/shared-state.js';
import { patch, type Undo, withNamedImports } from './patch.js';

/** `callee` is the hook that the program called. Pass it to `Error.captureStackTrace` to get the program's stack. */
export interface ResourceWatcher {
  listenerAdded(target: object, type: unknown, listener: unknown, callee: Callable): void;
  /** Called once that listener is in place. */
  listenerInPlace(target: object, type: unknown, callee: Callable): void;
  /** Returns a callback that receives the handle once the file is open. */
  fileOpening(callee: Callable): (handle: FileHandle) => void;
}

/** Hooks the calls that add listeners and open file handles. `once` and `prependOnceListener` call these too. */
export function hookResources(watcher: ResourceWatcher): Undo {
  const hookAdder = (prototype: object, method: string): Undo => {
    const underneath: Callable = Reflect.get(prototype, method);
    return patch(prototype, method, function add(this: object, ...args: unknown[]): unknown {
      // Tell the watcher first, because Node emits the leak warning inside the original call.
      watcher.listenerAdded(this ?? globalThis, args[0], args[1], add);
      const result: unknown = Reflect.apply(underneath, this, args);
      watcher.listenerInPlace(this ?? globalThis, args[0], add);
      return result;
    });
  };

  // Loaded here, because a top-level import would load several more built-in modules in every process.
  const { promises } = process.getBuiltinModule('node:fs');
  const openUnderneath = promises.open;
  function open(...args: Parameters<typeof openUnderneath>): ReturnType<typeof openUnderneath> {
    const opened = watcher.fileOpening(open);
    return openUnderneath(...args).then((handle) => {
      opened(handle);
      return handle;
    });
  }

  return withNamedImports([
    ...['on', 'addListener', 'prependListener'].map((method) => hookAdder(EventEmitter.prototype, method)),
    hookAdder(EventTarget.prototype, 'addEventListener'),
    patch(promises, 'open', open),
  ]);
}
