// Tells tswarn when each test begins and ends under node:test, so that warnings are attributed to the right test.
// node:test has no hook around a test, and async context entered in `beforeEach` does not reach the body. So this wraps
// methods of its internal `Test` class, which it finds through an async hook, without starting the harness. See
// https://github.com/nodejs/node/blob/v22.12.0/lib/internal/test_runner/test.js

import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { exitOnUsageError } from '../../../base/runtime/exit-on-usage-error.js';
import { raise } from '../../../base/runtime/raise.js';
import { sharedCore } from '../../../base/runtime/shared-core.js';
import type { Lifecycle, RunningTest, SuitePath } from '../../lifecycle/runner.js';
import { loadingFile } from '../loading-file.js';
import { missingInternal } from '../missing-internal.js';

interface Test {
  readonly name: string;
  readonly parent: Test | null;
  /** Set on hooks alone. */
  readonly hookType?: string;
  readonly parentTest?: Test | null;
  readonly loc?: { file?: string };
  readonly hooks?: { after?: { run(): Promise<void> }[] };
  readonly skipped: boolean;
  error: (Error & { cause?: unknown }) | null;
  run(...args: unknown[]): unknown;
  postRun(...args: unknown[]): unknown;
  fail(error: Error): void;
  getRunArgs(): { ctx: object };
  runInAsyncScope(fn: (...args: unknown[]) => unknown, ctx: object, ...args: unknown[]): unknown;
}

const METHODS = ['run', 'postRun', 'fail', 'getRunArgs', 'runInAsyncScope'] as const;

const running = new WeakMap<Test, RunningTest>();
/** A hook is shared by all its tests, and only the context object says which one it runs for. */
const byContext = new WeakMap<object, Test>();
const currentSuite = new AsyncLocalStorage<Test>();

/** `file` is this process's test file. It is undefined without isolation, where there are several. */
export function wrapNodeTests(file: string | undefined): void {
  const suitePathOf = (test: Test | undefined): SuitePath => {
    const lineage = lineageOf(test);
    return { file: file ?? lineage[0]?.loc?.file ?? loadingFile(), suites: lineage.filter(isSuite) };
  };
  const lifecycle = sharedCore().attachRunner(() => suitePathOf(currentSuite.getStore()));

  const finder = createHook({
    init(_id, type, _trigger, resource) {
      if (type !== 'Test') return;
      finder.disable();
      // The first resource of this type is the root test, whose prototype is that of `Test` itself.
      exitOnUsageError(() => wrap(Object.getPrototypeOf(resource), lifecycle, suitePathOf));
    },
  }).enable();
}

function wrap(prototype: Test, lifecycle: Lifecycle, suitePathOf: (test: Test) => SuitePath): void {
  const missing = METHODS.find((method) => typeof prototype[method] !== 'function');
  if (missing !== undefined) throw unsupported(`Test.prototype.${missing}`);
  const { run, postRun, getRunArgs, runInAsyncScope } = prototype;

  prototype.run = function (...args) {
    if (this.parent && this.hookType === undefined && !running.has(this) && !standsForFile(this)) {
      const after = this.hooks?.after ?? exitOnUsageError(() => raise(unsupported('Test#hooks.after')));
      const titles = lineageOf(this).map((test) => test.name);
      const test = lifecycle.beginTest({ ...suitePathOf(this), titles, parent: running.get(this.parent) });
      running.set(this, test);
      // Do not delay a subtest. Its parent may not await it, and would cancel it if it took a turn longer than usual.
      const isSubtest = running.has(this.parent) && !isSuite(this.parent);
      const settle = (then: () => void): void => lifecycle.settle(then, this.error === null ? test : undefined);
      if (!isSubtest) after.push({ run: () => new Promise(settle) });
    }
    return lifecycle.outside(() => run.apply(this, args));
  };

  prototype.getRunArgs = function () {
    const runArgs = getRunArgs.call(this);
    byContext.set(runArgs.ctx, this);
    return runArgs;
  };

  // The resource restores the context of its own creation, so the scope has to be entered inside.
  prototype.runInAsyncScope = function (fn, ctx, ...args) {
    const test = running.get(this.hookType === undefined ? this : (byContext.get(ctx) ?? this));
    const call = (): unknown => fn.apply(ctx, args);
    const inside = (): unknown =>
      test ? test.run(call) : lifecycle.outside(() => currentSuite.run(this.parentTest ?? this, call));
    return runInAsyncScope.call(this, inside, ctx);
  };

  prototype.postRun = function (...args) {
    const test = running.get(this);
    if (test !== undefined) conclude(this, test);
    running.delete(this);
    return lifecycle.outside(() => postRun.apply(this, args));
  };
}

function conclude(nodeTest: Test, test: RunningTest): void {
  const { error, skipped } = nodeTest;
  const unawaited = test.unawaited?.();
  if (error !== null) {
    const cause = test.verdict(error.cause ?? error);
    if (error.cause !== undefined) error.cause = cause;
  } else if (!skipped) {
    const cause = (test.verdict() as Error | undefined) ?? unawaited;
    // This mimics node:test's own wrapper error, which reporters unwrap.
    const wrapper = { code: 'ERR_TEST_FAILURE', failureType: 'testCodeFailure', cause };
    if (cause !== undefined) nodeTest.fail(Object.assign(new Error(cause.message), wrapper));
  }
  test.end();
}

/** From the outermost suite or test down to this one, without the root. */
function lineageOf(test: Test | null | undefined): Test[] {
  return test?.parent ? [...lineageOf(test.parent), test] : [];
}

/** In the process that calls `run()`, node:test makes one `FileTest` for each child process. */
function standsForFile(test: Test): boolean {
  return test.constructor.name === 'FileTest';
}

function isSuite(test: Test): boolean {
  return test.constructor.name === 'Suite';
}

function unsupported(missing: string): TypeError {
  return missingInternal(`version of node:test (${process.version})`, missing, 'Node 20, 22, 24 or 26');
}
