// Tracks whether a throw from the running code would reach its test. It would from the test's body, even after an
// `await`. From a timer or an event it would be an uncaught exception, which hangs the test or is blamed on another.

import { Guard } from '../../base/runtime/guard.js';
import { lazy } from '../../base/runtime/memoize.js';

export const testBody = new Guard();
let isInPromiseJob = false;

export function canThrowIntoTest(): boolean {
  return testBody.isEntered || isInPromiseJob;
}

/** Promise hooks slow down every promise, so they are installed only once there is an `error` rule. */
export const watchPromiseJobs: () => unknown = lazy(() =>
  process.getBuiltinModule('node:v8').promiseHooks.createHook({
    before: () => {
      isInPromiseJob = true;
    },
    after: () => {
      isInPromiseJob = false;
    },
  }),
);
