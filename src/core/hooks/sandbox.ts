import { type Callable, isHooked, shared } from '../../base/runtime/shared-state.js';
import { patch } from './patch.js';

const ADDING_METHODS = ['on', 'addListener', 'once', 'prependListener', 'prependOnceListener'] as const;
const OTHER_METHODS = ['emit', 'off', 'removeListener', 'listeners', 'rawListeners', 'listenerCount'] as const;

/** Jest's current copy of `process`, and the listeners that its test file has added to the real `process`. */
const bridge: { copy?: NodeJS.Process | undefined; added: [event: string, listener: () => void][] } = { added: [] };

/**
 * Jest gives each test file a copy of `process`, whose listeners never fire. This makes the copy use the
 * real one for warnings, and removes the listeners that the previous test file added.
 */
export function bridgeSandbox(): void {
  const copy = shared.sandbox?.process;
  if (copy === undefined || copy === process || copy === bridge.copy || !isHooked()) return;
  removeSandboxListeners();
  bridge.copy = copy;
  patch(copy, 'emitWarning', process.emitWarning);

  for (const method of [...ADDING_METHODS, ...OTHER_METHODS]) {
    const original = copy[method] as Callable;
    patch(copy, method, function forward(this: unknown, ...args: [string, () => void]): unknown {
      if (args[0] !== 'warning' && args[0] !== 'deprecation') return Reflect.apply(original, this, args);
      if (ADDING_METHODS.some((adder) => adder === method)) bridge.added.push(args);
      const result: unknown = Reflect.apply(process[method], process, args);
      return result === process ? copy : result;
    });
  }

  const removeAll = copy.removeAllListeners;
  patch(copy, 'removeAllListeners', (...args: [event?: string]) => {
    removeSandboxListeners(args[0]);
    return removeAll.apply(copy, args);
  });
}

/** Releases the sandbox of a test file that has ended. */
export function releaseSandbox(): void {
  removeSandboxListeners();
  shared.sandbox = bridge.copy = undefined;
}

function removeSandboxListeners(onlyEvent?: string): void {
  const isRemoved = (event: string): boolean => onlyEvent === undefined || event === onlyEvent;
  for (const [event, listener] of bridge.added) if (isRemoved(event)) process.off(event, listener);
  bridge.added = bridge.added.filter(([event]) => !isRemoved(event));
}
