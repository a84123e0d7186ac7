import type {} from 'vitest';
import type { ToWarn } from '../matcher-types.js';

declare module 'vitest' {
  // biome-ignore lint/suspicious/noTsIgnore: there is an error only in a project without Vitest
  /** @ts-ignore Vitest 5 no longer takes its matchers from Jest's namespace. */
  type MissingToWarn = 'toWarn' extends keyof import('vitest').JestAssertion<void> ? unknown : ToWarn;
  // Its type parameters differ between versions, so this names none.
  interface Matchers extends Pick<MissingToWarn, keyof MissingToWarn> {}
}
