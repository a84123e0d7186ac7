import { types } from 'node:util';
import { raise } from '../../base/runtime/raise.js';
import { runInScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';

/** How a function ended. */
export type Ending =
  { readonly threw: false; readonly value: unknown } | { readonly threw: true; readonly error: unknown };

/**
 * Runs `action` in a scope, and calls `finish` with its result or error. If `action` returns a promise, this waits for
 * that promise and then for `linger`, and returns a promise too.
 */
export function runToEnd(
  scope: Scope,
  action: () => unknown,
  finish: (ending: Ending) => unknown,
  linger?: () => Promise<void>,
): unknown {
  let value: unknown;
  try {
    value = runInScope(scope, () => adopt(action()));
  } catch (error) {
    return finish({ threw: true, error });
  }
  if (!types.isPromise(value)) return finish({ threw: false, value });
  const end = (ending: Ending): unknown =>
    linger === undefined ? finish(ending) : linger().then(() => finish(ending));
  return value.then(
    (result) => end({ threw: false, value: result }),
    (error: unknown) => end({ threw: true, error }),
  );
}

/** Returns what the function returned, or throws what it threw. */
export function replay(ending: Ending): unknown {
  return ending.threw ? raise(ending.error) : ending.value;
}

/** A query builder starts its work in `then`, which must therefore be called inside the scope. */
function adopt(value: unknown): unknown {
  return !types.isPromise(value) && isThenable(value)
    ? new Promise((resolve, reject) => value.then(resolve, reject))
    : value;
}

/** A Fastify instance has a getter for `then`, which boots it. Returning one from `fastify()` is no async work. */
function isThenable(value: unknown): value is PromiseLike<unknown> {
  if (Object(value) !== value || Object.getOwnPropertyDescriptor(value, 'then')?.get !== undefined) return false;
  return typeof (value as PromiseLike<unknown>).then === 'function';
}
