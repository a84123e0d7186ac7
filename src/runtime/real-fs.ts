import { hostProcess, original } from './shared-state.js';

/**
 * Runs synchronous code with the program's stubs on `node:fs` out of the way, so that they neither see it nor answer
 * it. Saved references are not enough: `appendFileSync` calls the public `writeFileSync`, and `require` the public
 * `readFileSync`.
 */
export function withRealFs<Result>(action: () => Result): Result {
  const fs = hostProcess.getBuiltinModule('node:fs');
  const stubs: [string, PropertyDescriptor][] = [];
  for (const [name, value] of Object.entries(original.fs)) {
    const current = Object.getOwnPropertyDescriptor(fs, name);
    if (current === undefined || current.value === value) continue;
    if (Reflect.defineProperty(fs, name, { value })) stubs.push([name, current]);
  }
  try {
    return action();
  } finally {
    for (const [name, stub] of stubs) Reflect.defineProperty(fs, name, stub);
  }
}

/** `ENOENT` and its kin. */
export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
