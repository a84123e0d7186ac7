import { EventEmitter } from 'node:events';
import type { Callable } from '../../base/runtime/shared-state.js';
import { patch, type Undo, withNamedImports } from './patch.js';

/** Each method gets the hook that the program called, to take a stack from. */
export interface ResourceWatcher {
  listenerAdded(target: object, type: unknown, listener: unknown, callee: Callable): void;
  /** Called once that listener is in place. */
  listenerInPlace(target: object, type: unknown, callee: Callable): void;
  /** Returns what to call with the descriptor, once the file is open. */
  fileOpening(callee: Callable): (descriptor: number) => void;
}

/** Hooks the calls that make listeners and file handles. `once` and `prependOnceListener` go through the same. */
export function hookResources(watcher: ResourceWatcher): Undo {
  const hookAdder = (prototype: object, method: string): Undo => {
    const underneath: Callable = Reflect.get(prototype, method);
    return patch(prototype, method, function add(this: object, ...args: unknown[]): unknown {
      // The watcher hears first, because the leak warning comes from inside this very call.
      watcher.listenerAdded(this ?? globalThis, args[0], args[1], add);
      const result: unknown = Reflect.apply(underneath, this, args);
      watcher.listenerInPlace(this ?? globalThis, args[0], add);
      return result;
    });
  };

  // Importing it would load several modules in every process.
  const { promises } = process.getBuiltinModule('node:fs');
  const openUnderneath = promises.open;
  function open(...args: Parameters<typeof openUnderneath>): ReturnType<typeof openUnderneath> {
    const opened = watcher.fileOpening(open);
    return openUnderneath(...args).then((handle) => {
      opened(handle.fd);
      return handle;
    });
  }

  return withNamedImports([
    ...['on', 'addListener', 'prependListener'].map((method) => hookAdder(EventEmitter.prototype, method)),
    hookAdder(EventTarget.prototype, 'addEventListener'),
    patch(promises, 'open', open),
  ]);
}
