// Tests put stubs on `node:fs` and on globals. These helpers remove the stubs while tswarn does its own work.

import * as globals from './globals.js';
import { hostProcess, original, shared } from './shared-state.js';

export type Exports = Readonly<Record<string, unknown>>;
export type Stub = [holder: object, name: string, descriptor: PropertyDescriptor | undefined];

/** Restores the saved values, and returns the stubs that it removed. A deleted property has no descriptor. */
export function removeStubs(holder: object, saved: Exports): Stub[] {
  const stubs: Stub[] = [];
  for (const name of Object.keys(saved)) {
    const current = Object.getOwnPropertyDescriptor(holder, name);
    if (current !== undefined && current.value === saved[name]) continue;
    const real = current === undefined ? { value: saved[name], configurable: true } : { value: saved[name] };
    if (Reflect.defineProperty(holder, name, real)) stubs.push([holder, name, current]);
  }
  return stubs;
}

/** Runs the action, and then puts the stubs back. */
export function restoringStubs<Result>(stubs: readonly Stub[], action: () => Result): Result {
  try {
    return action();
  } finally {
    for (const [holder, name, stub] of stubs) {
      if (stub === undefined) Reflect.deleteProperty(holder, name);
      else Reflect.defineProperty(holder, name, stub);
    }
  }
}

/**
 * Runs synchronous code with the program's stubs on `node:fs` removed. Saved references would not be enough:
 * `appendFileSync` calls the public `writeFileSync`, `require` calls the public `readFileSync`, and mock-fs replaces
 * the native functions.
 */
export function withRealFs<Result>(action: () => Result): Result {
  const stubs = removeStubs(hostProcess.getBuiltinModule('node:fs'), original.fs);
  if (shared.nativeFs !== undefined) {
    const { binding, saved } = shared.nativeFs;
    stubs.push(...removeStubs(binding, saved), ...removeAdditions(binding, saved));
  }
  return restoringStubs(stubs, action);
}

/** Returns a system error's code, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/**
 * Removes properties that were added since `saved`. If mock-fs loaded before tswarn, its wrappers were saved as the
 * real functions, but they only mock while a property that it adds is present.
 */
function removeAdditions(holder: object, saved: Exports): Stub[] {
  const additions: Stub[] = [];
  for (const name of Object.keys(holder)) {
    const added = name in saved ? undefined : Object.getOwnPropertyDescriptor(holder, name);
    if (added !== undefined && Reflect.deleteProperty(holder, name)) additions.push([holder, name, added]);
  }
  return additions;
}

/** Loads a chunk of tswarn or a library while the program is running, with the real globals and `node:fs` in place. */
export function loadWithoutStubs<Exported>(load: () => Exported): Exported {
  return restoringStubs(removeStubs(globalThis, globals), () => withRealFs(load));
}
