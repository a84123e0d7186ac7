// The internals of jest-circus that the adapter uses, and the code shared by by-events.ts and by-hooks.ts.
import type { Lifecycle, RunningTest } from '../../lifecycle/runner.js';

export type Body = (...args: unknown[]) => unknown;

export interface Hook {
  readonly type: string;
  fn: Body;
}

export interface Block {
  readonly name: string;
  readonly parent?: Block;
  readonly hooks: Hook[];
  readonly children: readonly (Block | Test)[];
}

export interface Test {
  readonly name: string;
  readonly parent: Block;
  fn: Body;
  readonly concurrent?: boolean;
  /** Set by `test.failing`. */
  readonly failing?: boolean;
  /** Each is an error, or an error with the place where the test was defined. */
  errors: unknown[];
}

const begun = new WeakSet<Test>();

export function beginJestTest(lifecycle: Lifecycle, file: string, test: Test, isInBackground = false): RunningTest {
  const suites = blocksDownTo(test.parent);
  const titles = [...suites, test].map(({ name }) => name);
  const isRetry = begun.has(test);
  begun.add(test);
  return lifecycle.beginTest({ file, suites, titles, tries: { key: test, isRetry }, isInBackground });
}

export async function concludeJestTest(
  lifecycle: Lifecycle,
  { errors, failing }: Test,
  test: RunningTest | undefined,
): Promise<void> {
  await new Promise<void>((resolve) => lifecycle.settle(resolve, errors.length === 0 ? test : undefined));
  const [first] = [errors[0]].flat();
  const unawaited = test?.unawaited?.();
  const failure = test?.verdict(first) ?? unawaited;
  if (errors.length === 0 && failure !== undefined && !failing) errors.push(failure);
  errors.forEach((error, index) => {
    errors[index] = Array.isArray(error) ? error.map(lifecycle.portable) : lifecycle.portable(error);
  });
  test?.end();
}

export function blocksDownTo(innermost: Block | undefined): Block[] {
  return innermost?.parent === undefined ? [] : [...blocksDownTo(innermost.parent), innermost];
}
