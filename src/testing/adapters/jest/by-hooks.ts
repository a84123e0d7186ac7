// Before Jest 30 the event handlers are out of reach, but the tree of tests is not. A first `beforeAll` wraps all of it.

import { sharedCore } from '../../../base/runtime/shared-core.js';
import type { RunningTest } from '../../lifecycle/runner.js';
import { around } from '../around.js';
import { type Block, beginJestTest, blocksDownTo, concludeJestTest, type Test } from './circus.js';

export interface CircusState {
  readonly rootDescribeBlock: Block;
  readonly currentDescribeBlock: Block;
  readonly currentlyRunningTest: Test;
  readonly hasStarted: boolean;
}

type AddHook = (hook: () => unknown, timeout: number) => void;

/** The hooks do no waiting of their own that a short `testTimeout` should cut off. */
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

  /** The body of a concurrent test starts long before its turn, and has no each-hooks, so it carries its own verdict. */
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
  api.afterAll(() => lifecycle.endFile(), LONG_TIMEOUT);
  // Hooks run in the order of this list, and these two have to come after the file's own.
  const lastHooks = hooks.splice(-2);
  api.beforeAll(() => {
    wrap(state.rootDescribeBlock);
    hooks.push(...lastHooks);
  }, LONG_TIMEOUT);
}
