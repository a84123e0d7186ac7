// Tells tswarn when each test begins and ends before Jest 30, so that warnings are attributed to the right test.
// Those versions do not expose their event handlers, but do expose the tree of tests. So an initial `beforeAll` wraps
// every test and hook.

import { sharedCore } from '../../../base/runtime/shared-core.js';
import type { RunningTest } from '../../lifecycle/runner.js';
import { around } from '../around.js';
import { type Block, beginJestTest, blocksDownTo, concludeJestTest, type Hook, type Test } from './circus.js';

export interface CircusState {
  readonly rootDescribeBlock: Block;
  readonly currentDescribeBlock: Block;
  readonly currentlyRunningTest: Test;
  readonly hasStarted: boolean;
}

type AddHook = (hook: () => unknown, timeout: number) => void;

/** A timeout for tswarn's own hooks, so that a short `testTimeout` does not apply to them. */
const LONG_TIMEOUT = 60_000;

export function followHooks(
  state: CircusState,
  file: string,
  api: Record<'beforeAll' | 'afterEach' | 'afterAll', AddHook>,
): void {
  /** The block whose `beforeAll` or `afterAll` ran last. */
  let hookBlock: Block | undefined;
  const lifecycle = sharedCore().attachRunner(() => ({
    file,
    suites: blocksDownTo(state.hasStarted ? hookBlock : state.currentDescribeBlock),
  }));
  lifecycle.beginFile(file);

  let attempt: RunningTest | undefined;
  const inAttempt = (call: () => unknown): unknown => {
    attempt ??= beginJestTest(lifecycle, file, state.currentlyRunningTest);
    return attempt.run(call);
  };

  /** A concurrent test's body starts early and has no `afterEach` hooks, so its wrapper concludes the test itself. */
  const concurrently =
    (test: Test) =>
    async (call: () => unknown): Promise<unknown> => {
      const running = beginJestTest(lifecycle, file, test, true);
      const errors: unknown[] = [];
      const value = await (async () => running.run(call))().catch((error: unknown) => errors.push(error));
      await concludeJestTest(lifecycle, { ...test, errors, failing: false }, running);
      if (errors.length > 0) throw errors[0];
      return value;
    };

  const wrap = (block: Block): void => {
    const inBlock = (call: () => unknown): unknown => {
      hookBlock = block;
      return call();
    };
    for (const hook of block.hooks) hook.fn = around(hook.fn, hook.type.endsWith('Each') ? inAttempt : inBlock);
    for (const child of block.children) {
      if ('children' in child) wrap(child);
      else child.fn = around(child.fn, child.concurrent ? concurrently(child) : inAttempt);
    }
  };

  const { hooks } = state.rootDescribeBlock;
  api.afterEach(() => {
    const ended = attempt;
    attempt = undefined;
    return concludeJestTest(lifecycle, state.currentlyRunningTest, ended);
  }, LONG_TIMEOUT);
  // Hooks run in the order of this list, and tswarn's have to come after the file's own.
  const lastHooks = hooks.splice(-1);
  api.afterAll(() => lifecycle.endFile(), LONG_TIMEOUT);
  api.beforeAll(() => {
    wrap(state.rootDescribeBlock);
    hooks.push(...lastHooks);
    moveFirstToEnd(hooks.filter(({ type }) => type === 'afterAll'));
  }, LONG_TIMEOUT);
}

/**
 * Rotates the hooks' contents. Jest has already copied its list of `afterAll` hooks, so reordering the list would have
 * no effect.
 */
function moveFirstToEnd(hooks: readonly Hook[]): void {
  const contents = hooks.map((hook) => ({ ...hook }));
  for (const [index, hook] of hooks.entries()) Object.assign(hook, contents[(index + 1) % hooks.length]);
}
