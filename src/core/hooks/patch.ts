import { debug } from '../../base/runtime/debug.js';
import { isLoaded, onBuiltInLoad } from '../../base/runtime/loaded-built-ins.js';
import { ownPatches } from '../../base/runtime/own-patches.js';
import { type Callable, shared } from '../../base/runtime/shared-state.js';

export type Undo = () => void;

let aroundSync = (sync: () => void): void => sync();

/** Replaces a property. The undo leaves a later patch by someone else in place, and is safe to call twice. */
export function patch(target: object, key: string | symbol, value: unknown): Undo {
  if (typeof value === 'function') ownPatches.add(value);
  const undo = patchQuietly(target, key, value);
  notePatch(
    `${target === process ? 'process.' : ''}${String(key)}`,
    Object.getOwnPropertyDescriptor(target, key)?.value === value,
  );
  return undo;
}

/** Replaces a function with a proxy of it, which has to become the constructor of its prototype too. */
export function patchWithProxy(
  target: object,
  key: string,
  proxy: Callable | (new (...args: never[]) => unknown),
): Undo {
  const { prototype } = proxy;
  const isConstructor =
    prototype !== undefined &&
    Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value === Reflect.get(target, key);
  return undoAll([patch(target, key, proxy), ...(isConstructor ? [patch(prototype, 'constructor', proxy)] : [])]);
}

/** A property may be locked. Whoever applies the settings tells the user of each patch that did not go in. */
export function notePatch(name: string, hasGoneIn: boolean): void {
  debug(`${hasGoneIn ? 'hooked' : 'could not hook'} ${name}`);
  if (!hasGoneIn) shared.failedPatches = [...(shared.failedPatches ?? []), name];
}

/** Replaces a property for a moment, or with a value that is not tswarn's own. */
export function patchQuietly(target: object, key: string | symbol, value: unknown): Undo {
  const before = Object.getOwnPropertyDescriptor(target, key);
  Reflect.defineProperty(target, key, { value, configurable: true, writable: true, enumerable: before?.enumerable });
  return () => {
    if (Reflect.get(target, key) !== value) return;
    if (before === undefined) Reflect.deleteProperty(target, key);
    else Reflect.defineProperty(target, key, before);
  };
}

/** One undo for several, which takes them back last first, and is safe to call twice. */
export function undoAll(undos: Undo[]): Undo {
  return () => {
    while (undos.length > 0) undos.pop()?.();
  };
}

/** The undo for patches on the exports of built-in modules, which named imports have to follow both ways. */
export function withNamedImports(undos: Undo[]): Undo {
  updateNamedImports();
  return undoAll([updateNamedImports, ...undos]);
}

export function isOwnPatch(target: object, key: string): boolean {
  return ownPatches.has(Reflect.get(target, key));
}

/** Copies patches to the named imports, or `import { emitWarning } from 'node:process'` would keep the old function. */
export function updateNamedImports(): void {
  // Loading `node:module` is a tenth of the preload's time, and outside a bundle `module` knows its class.
  const own = module.constructor as Partial<typeof import('node:module')>;
  aroundSync(own.syncBuiltinESMExports ?? process.getBuiltinModule('node:module').syncBuiltinESMExports);
}

/** Wraps each update of the named imports. The core needs that, since it may run while a test has stubs in place. */
export function syncNamedImportsWith(around: typeof aroundSync): void {
  aroundSync = around;
}

/** Patches a built-in module now if it is loaded, or else as it loads, when it has no named imports yet. */
export function patchWhenLoaded(id: string, patchModule: () => Undo[]): Undo {
  if (isLoaded(id)) return withNamedImports(patchModule());
  const undos: Undo[] = [onBuiltInLoad((loaded) => loaded === id && undos.push(updateNamedImports, ...patchModule()))];
  return undoAll(undos);
}
