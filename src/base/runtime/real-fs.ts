import { hostProcess, original, shared } from './shared-state.js';
import { type Exports, liftStubs, type Stub, whileLifted } from './stubs.js';

/**
 * Runs synchronous code with the program's stubs on `node:fs` out of the way, so that they neither see it nor answer
 * it. Saved references are not enough: `appendFileSync` calls the public `writeFileSync`, `require` calls the public
 * `readFileSync`, and mock-fs replaces the native functions beneath them all.
 */
export function withRealFs<Result>(action: () => Result): Result {
  const stubs = liftStubs(hostProcess.getBuiltinModule('node:fs'), original.fs);
  if (shared.nativeFs !== undefined) {
    const { binding, saved } = shared.nativeFs;
    stubs.push(...liftStubs(binding, saved), ...liftAdditions(binding, saved));
  }
  return whileLifted(stubs, action);
}

/** `ENOENT` and its kin. */
export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** If mock-fs loaded first, its wrappers were saved as the real functions. They mock only while a key that it adds is there. */
function liftAdditions(holder: object, saved: Exports): Stub[] {
  const additions: Stub[] = [];
  for (const name of Object.keys(holder)) {
    const added = name in saved ? undefined : Object.getOwnPropertyDescriptor(holder, name);
    if (added !== undefined && Reflect.deleteProperty(holder, name)) additions.push([holder, name, added]);
  }
  return additions;
}
