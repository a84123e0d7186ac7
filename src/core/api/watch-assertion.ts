// A test runner may end before an async assertion that nobody awaits, or may ignore its rejection.

import { quote } from '../../base/text/printable.js';
import { isError } from '../warning/error-fields.js';
import { owningTest, trackRecording } from './open-recordings.js';

/** A promise that reports when someone waits for it. `await` calls `then` only on an instance of a subclass. */
class WatchedPromise extends Promise<unknown> {
  static override readonly [Symbol.species] = Promise;
  #onAwait: (() => void) | undefined;

  static of(outcome: Promise<unknown>, onAwait: () => void): WatchedPromise {
    const promise = new WatchedPromise((resolve, reject) => outcome.then(resolve, reject));
    // A rejection that nobody waits for is reported through its test, and not as an unhandled one.
    promise.catch(() => {});
    promise.#onAwait = onAwait;
    return promise;
  }

  // biome-ignore lint/suspicious/noThenProperty: it is a promise
  override then<Value = unknown, Recovery = never>(
    onFulfilled?: ((value: unknown) => Value | PromiseLike<Value>) | null,
    onRejected?: ((reason: unknown) => Recovery | PromiseLike<Recovery>) | null,
  ): Promise<Value | Recovery> {
    this.#onAwait?.();
    return super.then(onFulfilled, onRejected);
  }
}

/**
 * Returns a promise that settles as `outcome` does. If it rejects and the test has not waited for it, the test fails when
 * it ends. `giveUp` closes an assertion that is still running then, and returns the error for that.
 */
export function watchAssertion(outcome: Promise<unknown>, giveUp: () => Error): Promise<unknown> {
  let failure: Error | undefined;
  let isAwaited = false;
  let hasOutlastedTest = false;

  const forget = trackRecording({
    test: owningTest(),
    outlastTest() {
      if (failure !== undefined) return undefined;
      hasOutlastedTest = true;
      return settled;
    },
    abandon: () => failure ?? giveUp(),
  });
  const forgetIfSeen = (): void => {
    if (isAwaited && failure !== undefined && !hasOutlastedTest) forget();
  };
  const settled = outcome.then(forget, (error: unknown) => {
    failure = isError(error) ? error : new Error(`The function threw ${quote(error)}.`);
    forgetIfSeen();
  });
  return WatchedPromise.of(outcome, () => {
    isAwaited = true;
    forgetIfSeen();
  });
}
