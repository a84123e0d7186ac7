// The types of `toWarn`. Vitest until version 4 takes its matchers from Jest's namespace too.
import type { Expected, WarnsOptions } from '../../core/api/assertions.js';

type Awaitable<Received> = Received extends (...args: never[]) => infer Result
  ? 0 extends 1 & Result
    ? Promise<void> | undefined
    : [Result] extends [never]
      ? undefined
      : Result extends PromiseLike<unknown>
        ? Promise<void>
        : undefined
  : Promise<void> | undefined;

export interface ToWarn<Received = unknown> {
  /**
   * Calls the function, and asserts that it warns. For an async function, await it.
   *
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
