// The types of `toWarn`. Vitest until version 4 takes its matchers from Jest's namespace too.
import type { Expected, WarnsOptions } from '../../core/api/assertions.js';

/** What `toWarn` returns: a promise only if the received function may return one. */
export type Awaitable<Received> = Received extends (...args: never[]) => infer Result
  ? 0 extends 1 & Result
    ? Promise<void> | undefined
    : [Result] extends [never]
      ? undefined
      : Result extends PromiseLike<unknown>
        ? Promise<void>
        : undefined
  : Promise<void> | undefined;

/** The matcher that the Jest and Vitest adapters add to `expect`. */
export interface ToWarn<Received = unknown> {
  /**
   * Calls the function, and asserts that it emits a matching warning. With `.not`, asserts that it emits none.
   *
   * @param expected A class, a type name, a code or a list of them; a `RegExp` for the message; or the options. Defaults
   *   to any warning.
   * @param options After a category: a substring or a `RegExp` that the message has to match, or the options.
   * @returns For an async function, a promise that the test has to await.
   * @throws {TypeError} If an argument is invalid, or the received value is not a function.
   * @example
   * expect(() => connect()).toWarn(DeprecationWarning, /going away/);
   * await expect(async () => save()).not.toWarn();
   */
  toWarn(expected?: Expected | WarnsOptions | RegExp, options?: WarnsOptions | RegExp | string): Awaitable<Received>;
}

declare global {
  namespace jest {
    // biome-ignore lint/complexity/noBannedTypes: it has to match the declaration in @types/jest
    interface Matchers<R, T = {}> extends ToWarn<T> {}
  }
}
