/** Runs tswarn's own part of a hook. A fault in it goes to the listener, and never into the program. */
export function guarded<Result>(listener: { onFault(error: unknown): void }, action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    listener.onFault(error);
    return undefined;
  }
}
