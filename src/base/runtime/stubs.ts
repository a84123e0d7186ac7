export type Exports = Readonly<Record<string, unknown>>;
export type Stub = [holder: object, name: string, descriptor: PropertyDescriptor | undefined];

/** Puts the saved values back, and returns the stubs that were in their place. A deleted one has no descriptor. */
export function liftStubs(holder: object, saved: Exports): Stub[] {
  const stubs: Stub[] = [];
  for (const name of Object.keys(saved)) {
    const current = Object.getOwnPropertyDescriptor(holder, name);
    if (current !== undefined && current.value === saved[name]) continue;
    const real = current === undefined ? { value: saved[name], configurable: true } : { value: saved[name] };
    if (Reflect.defineProperty(holder, name, real)) stubs.push([holder, name, current]);
  }
  return stubs;
}

/** Runs the action, and then gives the program its stubs again. */
export function whileLifted<Result>(stubs: readonly Stub[], action: () => Result): Result {
  try {
    return action();
  } finally {
    for (const [holder, name, stub] of stubs) {
      if (stub === undefined) Reflect.deleteProperty(holder, name);
      else Reflect.defineProperty(holder, name, stub);
    }
  }
}
