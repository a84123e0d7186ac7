import { hostProcess, original, shared } from './shared-state.js';

type Stub = [holder: object, name: string, descriptor: PropertyDescriptor];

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
  try {
    return action();
  } finally {
    for (const [holder, name, stub] of stubs) Reflect.defineProperty(holder, name, stub);
  }
}

/** `ENOENT` and its kin. */
export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

function liftStubs(holder: object, saved: Readonly<Record<string, unknown>>): Stub[] {
  const stubs: Stub[] = [];
  for (const name of Object.keys(saved)) {
    const current = Object.getOwnPropertyDescriptor(holder, name);
    if (current === undefined || current.value === saved[name]) continue;
    if (Reflect.defineProperty(holder, name, { value: saved[name] })) stubs.push([holder, name, current]);
  }
  return stubs;
}

/** Wrappers that are older than tswarn were saved as the real thing. Those of mock-fs go by a key that it adds. */
function liftAdditions(holder: object, saved: Readonly<Record<string, unknown>>): Stub[] {
  return Object.keys(holder).flatMap((name): Stub[] => {
    const added = name in saved ? undefined : Object.getOwnPropertyDescriptor(holder, name);
    return added !== undefined && Reflect.deleteProperty(holder, name) ? [[holder, name, added]] : [];
  });
}
