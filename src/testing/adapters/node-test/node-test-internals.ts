// node:test has no hook around a test, and context entered in `beforeEach` never reaches the body. So this wraps
// methods of its internal `Test` class, found as an async resource, which does not start the harness.
// See https://github.com/nodejs/node/blob/v22.12.0/lib/internal/test_runner/test.js

import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { exitOnRefusal } from '../../../base/runtime/exit-on-refusal.js';
import { raise } from '../../../base/runtime/raise.js';
import { sharedCore } from '../../../base/runtime/shared-core.js';
import type { Lifecycle, RunningTest, SuitePath } from '../../lifecycle/runner.js';
import { missingInternal } from '../missing-internal.js';
import { loadingFile } from './loading-file.js';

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
/** A hook is shared by all its tests, and is told which by their context object alone. */
const byContext = new WeakMap<object, Test>();
const suiteAtWork = new AsyncLocalStorage<Test>();

/** `file` is the one test file of this process. Without isolation there are several. */
export function wrapNodeTests(file: string | undefined): void {
  const suitePathOf = (test: Test | undefined): SuitePath => {
    const lineage = lineageOf(test);
    return { file: file ?? lineage[0]?.loc?.file ?? loadingFile(), suites: lineage.filter(isSuite) };
  };
  const lifecycle = sharedCore().attachRunner(() => suitePathOf(suiteAtWork.getStore()));

  const finder = createHook({
    init(_id, type, _trigger, resource) {
      if (type !== 'Test') return;
      finder.disable();
      // The first resource of this type is the root test, whose prototype is that of `Test` itself.
      exitOnRefusal(() => wrap(Object.getPrototypeOf(resource), lifecycle, suitePathOf));
    },
  }).enable();
}

function wrap(prototype: Test, lifecycle: Lifecycle, suitePathOf: (test: Test) => SuitePath): void {
  const missing = METHODS.find((method) => typeof prototype[method] !== 'function');
  if (missing !== undefined) throw unsupported(`Test.prototype.${missing}`);
  const { run, postRun, getRunArgs, runInAsyncScope } = prototype;

  prototype.run = function (...args) {
    if (this.parent && this.hookType === undefined && !running.has(this) && !standsForFile(this)) {
      const after = this.hooks?.after ?? exitOnRefusal(() => raise(unsupported('Test#hooks.after')));
      const titles = lineageOf(this).map((test) => test.name);
      running.set(this, lifecycle.beginTest({ ...suitePathOf(this), titles, parent: running.get(this.parent) }));
      // Its parent may not await a subtest, and would cancel one that took a turn longer than usual.
      const isSubtest = running.has(this.parent) && !isSuite(this.parent);
      if (!isSubtest) after.push({ run: () => new Promise((resolve) => lifecycle.settle(resolve)) });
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
      test ? test.run(call) : lifecycle.outside(() => suiteAtWork.run(this.parentTest ?? this, call));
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
  if (error !== null) {
    const cause = test.verdict(error.cause ?? error);
    if (error.cause !== undefined) error.cause = cause;
  } else if (!skipped) {
    const cause = test.verdict() as Error | undefined;
    // Shaped like the runner's own wrapper, which reporters take off again.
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
