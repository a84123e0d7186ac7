// `expect(fn).toWarn()`, for Jest and Vitest. It is `warns`, and its negation is `doesNotWarn`.

import { types } from 'node:util';
import { raise } from '../../base/runtime/raise.js';
import { sharedCore } from '../../base/runtime/shared-core.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { quote } from '../../base/text/printable.js';
import { refusal } from '../../base/text/refusal.js';
import { isError } from '../../core/warning/error-fields.js';
import type { Lifecycle } from '../lifecycle/runner.js';

interface Result {
  readonly pass: boolean;
  message(): string;
}

export interface Expect {
  extend(matchers: Record<string, unknown>): void;
}

/** Turns of the event loop that a check takes at least, so that it outlasts a test which does not await it. */
const LEAST_TURNS = 3;

/** A matcher of that name which the project has already stays its own, and so does one that it adds later. */
export function addToWarn(expect: Expect, lifecycle: Lifecycle): void {
  if ('toWarn' in expect) return;
  const { warns, doesNotWarn } = sharedCore().api;

  function toWarn(this: { isNot?: boolean }, fn: unknown, ...expected: unknown[]): Result | Promise<Result> {
    const { isNot = false } = this;
    if (typeof fn !== 'function') {
      throw refusal(`toWarn() got ${quote(fn)}`, 'Only a function can be run.', 'Write expect(() => work()).toWarn().');
    }
    const holds: Result = { pass: !isNot, message: () => '' };
    const fails = (error: unknown): Result =>
      isFailedCheck(error) ? { pass: isNot, message: () => error.message } : raise(error);

    let record: unknown;
    try {
      record = Reflect.apply(isNot ? doesNotWarn : warns, undefined, [...expected, fn]);
    } catch (error) {
      return fails(error);
    }
    return types.isPromise(record)
      ? awaited(
          record.then(() => holds, fails),
          holds,
          toWarn,
          lifecycle,
        )
      : holds;
  }
  expect.extend({ toWarn });
}

/** Any other error comes out as it is, and so does a failure whose stack tells what the function threw. */
function isFailedCheck(error: unknown): error is Error {
  return isError(error) && /^DID (NOT )?WARN/.test(error.message) && !('cause' in error);
}

async function awaited(
  result: Promise<Result>,
  holds: Result,
  matcher: Callable,
  lifecycle: Lifecycle,
): Promise<Result> {
  const error = new Error(
    'toWarn() got an async function, and the test did not wait for it. Write await expect(…).toWarn().',
  );
  Error.captureStackTrace(error, matcher);
  const finish = lifecycle.expectAwait?.(error);
  await Promise.allSettled([result]);
  for (let turn = 0; turn < LEAST_TURNS; turn++) await new Promise<void>((resolve) => lifecycle.settle(resolve));
  // The test has been failed for it, and a rejection now would land in another.
  return finish?.() === 'too late' ? holds : result;
}
