// biome-ignore lint/suspicious/noTsIgnore: there is an error only in a project without Vitest
/** @ts-ignore The plugin's types compile without Vitest too. */
import type { JestAssertion } from 'vitest';
import type { ToWarn } from '../matcher-types.js';

/** Vitest 5 no longer takes Jest's matchers. Its own have other type parameters than before, so this names none. */
type Missing = 'toWarn' extends keyof JestAssertion<void> ? unknown : ToWarn;

declare module 'vitest' {
  interface Matchers extends Pick<Missing, keyof Missing> {}
}
