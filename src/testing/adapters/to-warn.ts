// `expect(fn).toWarn()`, for Jest and Vitest. It is `warns`, and its negation is `doesNotWarn`.

import { types } from 'node:util';
import { raise } from '../../base/runtime/raise.js';
import { sharedCore } from '../../base/runtime/shared-core.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { quote } from '../../base/text/printable.js';
import { usageError } from '../../base/text/usage-error.js';
import { isError } from '../../core/warning/error-fields.js';
import type { Lifecycle } from '../lifecycle/runner.js';

interface Result {
  readonly pass: boolean;
  message(): string;
}

export interface Expect {
  extend(matchers: Record<string, unknown>): void;
}

/**
 * An async matcher takes at least this many turns of the event loop, so that a test which does not await it ends first.
 */
const LEAST_TURNS = 3;

/** Adds the matcher, unless the project already has one of that name. One that the project adds later replaces it. */
export function addToWarn(expect: Expect, lifecycle: Lifecycle): void {
  if ('toWarn' in expect) return;
  const { checkMatcher = checkWithOlderCore } = sharedCore();

  function toWarn(this: { isNot?: boolean }, fn: unknown, ...expected: unknown[]): Result | Promise<Result> {
    const { isNot = false } = this;
    const holds: Result = { pass: !isNot, message: () => '' };
    const fails = (error: unknown): Result =>
      isFailedCheck(error) ? { pass: isNot, message: () => error.message } : raise(error);

    let record: unknown;
    try {
      record = checkMatcher(fn, expected, { isNot });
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

/** The core of version 0.3 or earlier, if it was loaded first, has only the public assertions. */
function checkWithOlderCore(fn: unknown, expected: readonly unknown[], { isNot }: { isNot: boolean }): unknown {
  if (typeof fn !== 'function') {
    throw usageError(
      `toWarn() got ${quote(fn)}`,
      'Only a function can be run.',
      'Write expect(() => work()).toWarn().',
    );
  }
  const { warns, doesNotWarn } = sharedCore().api;
  return Reflect.apply(isNot ? doesNotWarn : warns, undefined, [...expected, fn]);
}

/**
 * Whether to report this error as the matcher's message. Other errors, and failures that have a cause, are rethrown.
 */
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
  // The test has already failed for not awaiting this, and a rejection now would hit another test.
  return finish?.() === 'too late' ? holds : result;
}
