// Vitest 5 no longer takes its matchers from Jest's namespace. Its own `Matchers` interface is no place for `toWarn`
// either: the type parameters differ between versions, and a project's own declaration would replace this one. So this
// extends Chai's global interface, from which every Vitest assertion takes its members.

import type {} from 'vitest';
import type { Expected, WarnsOptions } from '../../../core/api/assertions.js';
import type { Awaitable } from '../matcher-types.js';

// biome-ignore lint/suspicious/noTsIgnore: there is an error only before Vitest 5, where this type is not used
/** @ts-ignore The type of the value that was passed to `expect`. */
type Received<Self> = Self extends import('vitest').Assertion<infer _Result, infer Value> ? Value : unknown;

interface ToWarnOfThis {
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
  toWarn<Self>(
    this: Self,
    expected?: Expected | WarnsOptions | RegExp,
    options?: WarnsOptions | RegExp | string,
  ): Awaitable<Received<Self>>;
}

// biome-ignore lint/suspicious/noTsIgnore: there is an error only in a project without Vitest
/** @ts-ignore Earlier versions have `toWarn` already. */
type MissingToWarn = 'toWarn' extends keyof import('vitest').JestAssertion<void> ? unknown : ToWarnOfThis;

declare global {
  namespace Chai {
    interface Assertion extends Pick<MissingToWarn, keyof MissingToWarn> {}
  }
}
