// The adapter for `mocha --require tswarn/mocha`. It runs each test, with its `beforeEach` and `afterEach` hooks, in a
// scope of its own, so that a warning is attributed to that test and an `error` rule can fail it. Mocha has no way to
// wrap a test's execution, so this patches the method that runs one.

import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { owningPackageOf } from '../../../base/packages/owning-package.js';
import { attempt } from '../../../base/runtime/debug.js';
import { exitOnUsageError } from '../../../base/runtime/exit-on-usage-error.js';
import { exists } from '../../../base/runtime/root.js';
import { sharedCore } from '../../../base/runtime/shared-core.js';
import { shared } from '../../../base/runtime/shared-state.js';
import type { RunningTest, SuitePath, TestDescription } from '../../lifecycle/runner.js';
import { definingSuite, findMocha, type Runnable, type Suite } from './mocha-internals.js';

interface CurrentTest {
  readonly runnable: Runnable;
  readonly test: RunningTest;
}

const Mocha = exitOnUsageError(findMocha);
const lifecycle = sharedCore().attachRunner(locate);

let loadingFile: string | undefined;
/** The `before` or `after` hook that is running. */
let suiteHook: Runnable | undefined;
let current: CurrentTest | undefined;

const emit = Mocha.Suite.prototype.emit;
Mocha.Suite.prototype.emit = function (event, ...args) {
  if (event === 'pre-require' && typeof args[1] === 'string') {
    loadingFile = args[1];
    lifecycle.beginFile(loadingFile);
  } else if (event === 'post-require') loadingFile = undefined;
  return emit.call(this, event, ...args);
};

const runAll = Mocha.prototype.run;
Mocha.prototype.run = function (done) {
  if (!this.options.isWorker) noticeFilesRequiredEarlier([this.options.require ?? []].flat(), __filename);
  return runAll.call(this, (failures) => {
    endTest();
    if (this.options.watch && !this.options.isWorker) lifecycle.concludeRound(failures === 0);
    done?.(failures);
  });
};

const run = Mocha.Runnable.prototype.run;
Mocha.Runnable.prototype.run = function (done) {
  const isHook = this.type === 'hook';
  const isEachHook = isHook && (this.parent?._beforeEach.includes(this) || this.parent?._afterEach.includes(this));
  const runnable = isEachHook ? this.ctx?.currentTest : isHook ? undefined : this;
  if (runnable !== current?.runnable) endTest();
  if (runnable === undefined) return runSuiteHook(this, done);

  current ??= { runnable, test: beginTest(runnable) };
  // Mocha keeps each callback until the end of the run, so this one releases its reference to the test.
  let held: CurrentTest | undefined = current;
  const callback = (error: unknown): void => {
    const owner = held;
    held = undefined;
    if (owner === undefined) done(error);
    else endStep(this, owner, error, done);
  };
  // An `error` rule must not throw in a hook, because mocha would then skip the rest of the suite.
  const mayThrow = !isHook;
  current.test.run(() => run.call(this, callback), mayThrow);
};

function beginTest(runnable: Runnable): RunningTest {
  const { file, suites } = suitePathOf(runnable);
  return lifecycle.beginTest({ file, suites, titles: runnable.titlePath(), tries: triesOf(runnable) });
}

/**
 * Called when the test's body or one of its hooks, `ended`, has finished. Passes to mocha's `done` the error that
 * should fail it, which may be a warning that an `error` rule matched.
 */
function endStep(
  ended: Runnable,
  { runnable, test }: CurrentTest,
  error: unknown,
  done: (error?: unknown) => void,
): void {
  const isLast = ended === lastStepOf(runnable);
  const finish = (outcome: unknown): void => {
    if (isLast) endTest();
    done(outcome);
  };
  const judge = (): void => {
    // An assertion that was left open fails the test only if no `afterEach` hook follows, since a hook may still await
    // it. If the hooks leave it open too, `endTest()` fails the run for it.
    const unawaited = isLast ? test.unawaited?.() : undefined;
    finish(ended.pending ? error : (test.verdict(error) ?? unawaited));
  };
  const passingTest = isLast && !error && !runnable.pending && runnable.state !== 'failed' ? test : undefined;
  // Leave the test's async context first, so that it does not leak into the next test.
  lifecycle.outside(() => {
    // Node delivers warnings on the next tick, which `settle` waits for. Given a passing test, it also waits for the
    // assertions that the test did not await.
    if (ended === runnable) lifecycle.settle(judge, passingTest);
    else if (passingTest) lifecycle.settle(() => finish(error), passingTest);
    // A hook may have thrown a `Warning`, which `--parallel` cannot serialize. `verdict` converts the body's error itself.
    else finish(lifecycle.portable(error));
  });
}

function runSuiteHook(hook: Runnable, done: (error?: unknown) => void): void {
  suiteHook = hook;
  run.call(hook, (error) => {
    suiteHook = undefined;
    done(lifecycle.portable(error));
  });
}

function endTest(): void {
  current?.test.end();
  current = undefined;
}

/** A retry is a clone, which knows its original. */
function triesOf(test: Runnable): TestDescription['tries'] {
  const original = test.retriedTest?.();
  return { key: original ?? test, isRetry: original !== undefined };
}

/** Returns what runs last for a test: the outermost suite's last `afterEach` hook, or else the test itself. */
function lastStepOf(test: Runnable): Runnable {
  let last = test;
  for (let suite = test.parent; suite !== undefined; suite = suite.parent) last = suite._afterEach.at(-1) ?? last;
  return last;
}

/** Returns the current file and suites, for code that runs outside a test. */
function locate(): SuitePath {
  if (suiteHook !== undefined) return suitePathOf(suiteHook);
  // Under `--delay`, suites are defined after their file has loaded.
  const suites = suitesDownTo(definingSuite(Mocha));
  return { file: loadingFile ?? suites[0]?.file, suites };
}

function suitePathOf(runnable: Runnable): SuitePath {
  return { file: runnable.file ?? runnable.parent?.file, suites: suitesDownTo(runnable.parent) };
}

/** Without the root suite, which all files share. */
function suitesDownTo(suite: Suite | undefined): Suite[] {
  return suite === undefined || suite.root ? [] : [...suitesDownTo(suite.parent), suite];
}

/**
 * Mocha loads its `--require` list in order, so warnings from project files before the adapter are missed. This tells
 * the user to change the order.
 */
function noticeFilesRequiredEarlier(required: readonly string[], adapter: string): void {
  const paths = required.map(resolveAsMocha);
  const earlier = required.filter((_, index) => {
    const path = paths[index];
    return index < paths.indexOf(adapter) && path !== undefined && owningPackageOf(path) === undefined;
  });
  // The preload has been watching from the start.
  if (earlier.length === 0 || shared.preloaded !== undefined) return;
  const { warn, TswarnWarning } = sharedCore().api;
  const text = `mocha loaded ${earlier.join(' and ')} before tswarn/mocha, so no rule or gate saw the warnings from there.`;
  warn(`${text} Put tswarn/mocha first in the "require" list.`, TswarnWarning);
}

function resolveAsMocha(name: string): string | undefined {
  const path = resolve(name);
  return attempt(`resolve ${name}`, () =>
    createRequire(resolve('package.json')).resolve(exists(path) || exists(`${path}.js`) ? path : name),
  );
}
