// Whether a throw from the running code can reach its test. From the body itself it does, and after an `await`.
// From a timer or an event it would be an uncaught exception: the test would hang, and runners differ on whom to blame.

let depth = 0;
let isInPromiseJob = false;
let isWatching = false;

export function withinReachOfTest<Result>(action: () => Result): Result {
  depth++;
  try {
    return action();
  } finally {
    depth--;
  }
}

export function canThrowIntoTest(): boolean {
  return depth > 0 || isInPromiseJob;
}

/** This costs on every promise, so it starts only once there is an `error` rule. */
export function watchPromiseJobs(): void {
  if (isWatching) return;
  isWatching = true;
  process.getBuiltinModule('node:v8').promiseHooks.createHook({
    before: () => {
      isInPromiseJob = true;
    },
    after: () => {
      isInPromiseJob = false;
    },
  });
}
