import { isLoaded, onBuiltInLoad } from '../../base/runtime/built-ins.js';
import { attempt, debug } from '../../base/runtime/debug.js';
import { ownPatches } from '../../base/runtime/own-code.js';
import { type Callable, shared } from '../../base/runtime/shared-state.js';
import { reasonOf } from '../../base/text/usage-error.js';

export type Undo = () => void;

let aroundSync = (sync: () => void): void => sync();

/** Replaces a property, and returns an undo. The undo keeps a later patch by other code, and is safe to call twice. */
export function patch(target: object, key: string | symbol, value: unknown): Undo {
  if (typeof value === 'function') ownPatches.add(value);
  const undo = patchQuietly(target, key, value);
  notePatch(
    `${target === process ? 'process.' : ''}${String(key)}`,
    Object.getOwnPropertyDescriptor(target, key)?.value === value,
  );
  return undo;
}

/** Replaces a function with a proxy of it. For a class, `prototype.constructor` is replaced too. */
export function patchWithProxy(
  target: object,
  key: string,
  proxy: Callable | (new (...args: never[]) => unknown),
): Undo {
  // Use the descriptor, because reading `prototype` through the proxy could trigger a probe.
  const prototype = Object.getOwnPropertyDescriptor(proxy, 'prototype')?.value;
  const isConstructor =
    prototype !== undefined &&
    Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value === Reflect.get(target, key);
  return undoAll([patch(target, key, proxy), ...(isConstructor ? [patch(prototype, 'constructor', proxy)] : [])]);
}

/** Records a patch that failed because the property is read-only, so that the user can be told later. */
export function notePatch(name: string, hasGoneIn: boolean): void {
  debug(`${hasGoneIn ? 'hooked' : 'could not hook'} ${name}`);
  if (!hasGoneIn) shared.failedPatches = [...(shared.failedPatches ?? []), name];
}

/** Like `patch`, but without logging or marking the value as tswarn's own. For temporary swaps. */
export function patchQuietly(target: object, key: string | symbol, value: unknown): Undo {
  const before = Object.getOwnPropertyDescriptor(target, key);
  Reflect.defineProperty(target, key, { value, configurable: true, writable: true, enumerable: before?.enumerable });
  return () => {
    if (Reflect.get(target, key) !== value) return;
    if (before === undefined) Reflect.deleteProperty(target, key);
    else Reflect.defineProperty(target, key, before);
  };
}

/** Combines several undos into one, which runs them in reverse order and is safe to call twice. */
export function undoAll(undos: Undo[]): Undo {
  return () => {
    while (undos.length > 0) undos.pop()?.();
  };
}

/** Updates the named ES imports after patches on built-in modules. Returns an undo that updates them again. */
export function withNamedImports(undos: Undo[]): Undo {
  updateNamedImports();
  return undoAll([updateNamedImports, ...undos]);
}

export function isOwnPatch(target: object, key: string): boolean {
  return ownPatches.has(Reflect.get(target, key));
}

/** Copies patches to the named imports, or `import { emitWarning } from 'node:process'` would keep the old function. */
export function updateNamedImports(): void {
  // Loading `node:module` would take a tenth of the preload's time. Outside a bundle, `module.constructor` is the same.
  const own = module.constructor as Partial<typeof import('node:module')>;
  aroundSync(own.syncBuiltinESMExports ?? process.getBuiltinModule('node:module').syncBuiltinESMExports);
}

/** Sets a wrapper for each update of the named imports. See named-imports.ts for why the core needs one. */
export function syncNamedImportsWith(around: typeof aroundSync): void {
  aroundSync = around;
}

/** Patches a built-in module now if it is loaded, and otherwise when it loads. */
export function patchWhenLoaded(id: string, patchModule: () => Undo[]): Undo {
  if (isLoaded(id)) return withNamedImports(patchModule());
  const undos: Undo[] = [onBuiltInLoad((loaded) => loaded === id && undos.push(updateNamedImports, ...patchModule()))];
  return undoAll(undos);
}

/**
 * Returns a function that enables a feature with the given options, or disables it for `false` or undefined. A call
 * with the same options as before, compared as JSON, does nothing.
 */
export function switchable<Options>(
  enable: (options: Options) => Undo,
): (options: Options | false | undefined) => void {
  let current: { key: string; undo: Undo } | undefined;
  return (options) => {
    const key = options === false ? undefined : JSON.stringify(options);
    if (key === current?.key) return;
    current?.undo();
    current = undefined;
    if (key !== undefined) current = { key, undo: enable(options as Options) };
  };
}

/** Runs tswarn's part of a hook. An error goes to `listener.onFault`, and is never thrown into the program. */
export function guarded<Result>(listener: { onFault(error: unknown): void }, action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    // If a stub on a built-in broke the action, it may break the listener too. Retry on the next tick, when it may be
    // gone.
    if (!reportFault(listener, error)) shared.nextTick(reportFault, listener, error);
    return undefined;
  }
}

function reportFault(listener: { onFault(error: unknown): void }, error: unknown): boolean {
  debug(`recovered from: ${reasonOf(error)}`);
  return attempt('report a fault', () => listener.onFault(error) ?? true) === true;
}
