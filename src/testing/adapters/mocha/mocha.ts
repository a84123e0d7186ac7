// `mocha --require tswarn/mocha`. Mocha has no hook around a test, so this wraps the method that runs one.

import { exitOnRefusal } from '../../../base/runtime/exit-on-refusal.js';
import { sharedCore } from '../../../base/runtime/shared-core.js';
import type { RunningTest, SuitePath, TestDescription } from '../../lifecycle/runner.js';
import { definingSuite, findMocha, type Runnable, type Suite } from './mocha-internals.js';
import { noticeFilesRequiredEarlier } from './required-earlier.js';

interface CurrentTest {
  readonly runnable: Runnable;
  readonly test: RunningTest;
}

const Mocha = exitOnRefusal(findMocha);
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
  // Mocha keeps each callback to the end of the run, so this one lets go of the test.
  let held: CurrentTest | undefined = current;
  const callback = (error: unknown): void => {
    const owner = held;
    held = undefined;
    if (owner === undefined) done(error);
    else endStep(this, owner, error, done);
  };
  // A hook that throws makes mocha skip the rest of its suite.
  current.test.run(() => run.call(this, callback), !isHook);
};

function beginTest(runnable: Runnable): RunningTest {
  const { file, suites } = suitePathOf(runnable);
  return lifecycle.beginTest({ file, suites, titles: runnable.titlePath(), tries: triesOf(runnable) });
}

/** `ended` is the test's body, or one of its hooks. */
function endStep(
  ended: Runnable,
  { runnable, test }: CurrentTest,
  error: unknown,
  done: (error?: unknown) => void,
): void {
  const finish = (outcome: unknown): void => {
    if (ended === lastStepOf(runnable)) endTest();
    done(outcome);
  };
  lifecycle.outside(() => {
    if (ended !== runnable) finish(lifecycle.portable(error));
    else lifecycle.settle(() => finish(ended.pending ? error : test.verdict(error)));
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

/** The outermost suite's last `afterEach` hook, or without any the test itself. */
function lastStepOf(test: Runnable): Runnable {
  let last = test;
  for (let suite = test.parent; suite !== undefined; suite = suite.parent) last = suite._afterEach.at(-1) ?? last;
  return last;
}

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
