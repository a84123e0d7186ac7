// Tracks which of Node's built-in modules are loaded. Loading one only to patch or query it can add a fifth to the
// start-up time of a program that does not use it. See `compileForInternalLoader` in
// https://github.com/nodejs/node/blob/v22.12.0/lib/internal/bootstrap/realm.js

import { attempt } from './debug.js';
import { lazy } from './memoize.js';
import { hostProcess, shared } from './shared-state.js';
import { type Exports, removeStubs, restoringStubs } from './stubs.js';

const PREFIX = 'NativeModule ';

/** Node appends each module to this list after running it, and before returning its exports. */
const list: string[] = Reflect.get(hostProcess, 'moduleLoadList') ?? [];
const listeners = lazy(watchList);

/** On a runtime that keeps no such list, every module counts as loaded. */
export function isLoaded(id: string): boolean {
  return list.includes(PREFIX + id) || !list.includes(`${PREFIX}fs`);
}

function loadedBuiltIns(): string[] {
  return list.filter((entry) => entry.startsWith(PREFIX)).map((entry) => entry.slice(PREFIX.length));
}

/**
 * Calls the listener with each built-in module that loads from now on, however it is loaded. The listener must not load
 * another one, because Node is in the middle of appending to its list.
 */
export function onBuiltInLoad(listener: (id: string) => void): () => void {
  const all = listeners().add(listener);
  return () => all.delete(listener);
}

function watchList(): Set<(id: string) => void> {
  const all = new Set<(id: string) => void>();
  // Appending to an array goes through `set` on its prototype chain, so a proxy as the prototype sees each new element.
  const set = (target: object, key: string, entry: unknown, receiver: unknown): boolean => {
    const isSet = Reflect.set(target, key, entry, receiver);
    if (receiver === list && typeof entry === 'string' && entry.startsWith(PREFIX))
      for (const listener of all) attempt(`follow the loading of ${entry}`, () => listener(entry.slice(PREFIX.length)));
    return isSet;
  };
  Object.setPrototypeOf(list, new Proxy(Object.getPrototypeOf(list), { set }));
  return all;
}

/**
 * From Node 22 these exports look like plain values, but reading them loads more modules, which would double start-up
 * time. See `defineLazyProperties` in https://github.com/nodejs/node/blob/v24.0.0/lib/internal/util.js
 */
const LAZY = new Set(
  'Blob File resolveObjectURL Dir opendir opendirSync MIMEParams MIMEType TextDecoder TextEncoder diff parseArgs setTraceSigInt'.split(
    ' ',
  ),
);

/** Saved before a probe can wrap it. */
const { getBuiltinModule } = hostProcess;

/** Saves the functions of each loaded public built-in module, so that tswarn can bypass stubs that tests add later. */
export function rememberBuiltIns(): void {
  if (shared.builtIns !== undefined) return;
  shared.builtIns = new Map();
  for (const [id, exported] of loadedPublicModules()) remember(id, exported);
}

export function loadedPublicModules(): [id: string, exported: object][] {
  // The console exists from the start, but is not in the list of loaded modules.
  return [...new Set([...loadedBuiltIns().filter(isPublic), 'console'])].flatMap((id) => {
    const exported = getBuiltinModule(`node:${id}`);
    return exported === undefined ? [] : [[id, exported]];
  });
}

function isPublic(id: string): boolean {
  return !id.startsWith('internal/') && !id.startsWith('_');
}

function remember(id: string, exported: object | undefined): void {
  if (exported !== undefined && !shared.builtIns?.has(id))
    shared.builtIns?.set(id, { exported, functions: functionsOf(exported) });
}

/** Runs synchronous code with the saved functions in place of any stubs. */
export function withRealBuiltIns<Result>(action: () => Result): Result {
  const all = [...(shared.builtIns?.values() ?? [])];
  return restoringStubs(
    all.flatMap(({ exported, functions }) => removeStubs(exported, functions)),
    action,
  );
}

/** Returns a module's functions, without running any getter, since a getter may load modules or emit a warning. */
export function functionsOf(exported: object): Exports {
  const functions: Record<string, unknown> = {};
  for (const name of Object.keys(exported)) {
    const value = !LAZY.has(name) && Object.getOwnPropertyDescriptor(exported, name)?.value;
    if (typeof value === 'function') functions[name] = value;
  }
  return functions;
}

/** `process.binding`, saved before a probe or a program can wrap it. */
const binding: (name: string) => Record<string, unknown> = Reflect.get(hostProcess, 'binding');

/**
 * Returns the native binding behind a built-in module. Throws under the permission model. Deprecations are turned off
 * for the call, so it does not use up the single DEP0111 that the program would get under `--pending-deprecation`.
 */
export function nodeBinding(name: 'fs' | 'spawn_sync'): Record<string, unknown> {
  const before = Object.getOwnPropertyDescriptor(hostProcess, 'noDeprecation');
  Reflect.defineProperty(hostProcess, 'noDeprecation', { value: true, configurable: true });
  try {
    return binding(name);
  } finally {
    if (before === undefined) Reflect.deleteProperty(hostProcess, 'noDeprecation');
    else Reflect.defineProperty(hostProcess, 'noDeprecation', before);
  }
}

/**
 * Saves the native functions behind `node:fs`, so that `withRealFs` can bypass later stubs on them, such as mock-fs.
 */
export function rememberNativeFs(): void {
  if (shared.nativeFs !== undefined) return;
  // Under the permission model this fails, and the program cannot reach that object either.
  const native = attempt('reach the native object beneath node:fs', () => nodeBinding('fs'));
  shared.nativeFs = native && { binding: native, saved: { ...native } };
}
