// Tells tswarn when each test begins and ends under Vitest, so that warnings are attributed to the right test. The
// setup file of tswarn's Vitest plugin calls this in the worker, before each test file.

import { sharedCore } from '../../../base/runtime/shared-core.js';
import type { Lifecycle, RunningTest } from '../../lifecycle/runner.js';
import { around } from '../around.js';
import { missingInternal } from '../missing-internal.js';
import { addToWarn, type Expect } from '../to-warn.js';

interface Task {
  readonly type: string;
  readonly name: string;
  readonly suite?: Task;
  readonly tasks?: readonly Task[];
  readonly result?: { state?: string; pending?: boolean; errors?: unknown[]; retryCount?: number };
}

type Body = (...args: never[]) => unknown;

interface Context {
  readonly task: Task;
  onTestFinished(hook: () => Promise<void>, timeout: number): void;
}

interface Vitest {
  readonly expect: Expect & { getState(): { testPath?: string } };
}

/** What Vitest has from version 4.1 on. */
interface WithAroundHooks extends Vitest {
  aroundEach(hook: (runTest: () => Promise<void>, context: Context) => Promise<void>, timeout: number): void;
  aroundAll(hook: (runSuite: () => Promise<void>, context: object, file: Task) => Promise<void>, timeout: number): void;
  readonly TestRunner?: { getCurrentSuite?(): { suite?: Task } };
}

interface WithPlainHooks extends Vitest {
  beforeAll(hook: (file: Task) => () => void, timeout: number): void;
}

/** The exports of `vitest/suite`, which Vitest has until version 4.0. */
interface SuiteTools {
  getCurrentSuite(): { suite?: Task };
  getFn(test: Task): Body;
  setFn(test: Task, body: Body): void;
  getHooks(suite: Task): Record<'beforeEach' | 'afterEach', Body[]>;
}

/** Turns off the timeout for tswarn's own hooks, so that a short `hookTimeout` does not apply to them. */
const NO_TIMEOUT = 0;

export function setUpVitestFile(vitest: WithAroundHooks): void {
  const getCurrentSuite = vitest.TestRunner?.getCurrentSuite;
  if (vitest.aroundEach === undefined || getCurrentSuite === undefined) {
    throw missingInternal('Vitest', 'aroundEach or TestRunner.getCurrentSuite', 'Vitest 3.1 to 5');
  }
  const file = new TestFile(vitest, getCurrentSuite);

  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads the pattern to see which fixtures are wanted
  vitest.aroundAll(async (runSuite, {}, task) => {
    file.task = task;
    try {
      await runSuite();
    } finally {
      file.lifecycle.endFile();
    }
  }, NO_TIMEOUT);

  vitest.aroundEach(async (runTest, { task }) => {
    const test = file.begin(task);
    try {
      await test.run(runTest);
      await file.conclude(task, test);
    } finally {
      test.end();
    }
  }, NO_TIMEOUT);
}

/** For Vitest before 4.1, which has no `aroundEach`. An initial `beforeAll` wraps every test and hook of the file. */
export function setUpOlderVitestFile(vitest: WithPlainHooks, tools: SuiteTools): void {
  // End the previous file, in case it failed to load and never reached its own end.
  sharedCore().attachRunner().endFile();
  const file = new TestFile(vitest, tools.getCurrentSuite);
  const attempts = new WeakMap<Task, RunningTest>();

  const begin = ({ task, onTestFinished }: Context): void => {
    const test = file.begin(task);
    attempts.set(task, test);
    // These hooks run in reverse order, so this one runs last.
    onTestFinished(() => file.conclude(task, test).finally(() => test.end()), NO_TIMEOUT);
  };
  const inAttempt = (task: Task, call: () => unknown): unknown => {
    const test = attempts.get(task);
    return test === undefined ? call() : test.run(call);
  };
  const wrap = (task: Task): void => {
    if (task.tasks === undefined) {
      tools.setFn(
        task,
        around(tools.getFn(task), (call) => inAttempt(task, call)),
      );
      return;
    }
    const hooks = tools.getHooks(task);
    for (const name of ['beforeEach', 'afterEach'] as const) {
      hooks[name] = hooks[name].map((hook) =>
        around(hook, (call, [context]) => inAttempt((context as Context).task, call)),
      );
    }
    task.tasks.forEach(wrap);
  };

  vitest.beforeAll((task) => {
    file.task = task;
    wrap(task);
    tools.getHooks(task).beforeEach.unshift(begin);
    // Vitest calls this after the file's `afterAll` hooks.
    return () => file.lifecycle.endFile();
  }, NO_TIMEOUT);
}

class TestFile {
  readonly lifecycle: Lifecycle;
  /** Set once its tests have been collected. */
  task: Task | undefined;
  readonly #path: string | undefined;

  constructor({ expect }: Vitest, getCurrentSuite: () => { suite?: Task }) {
    this.#path = expect.getState().testPath;
    this.lifecycle = sharedCore().attachRunner(() => ({
      file: this.#path,
      suites: suitesDownTo(this.task ? innermostRunning(this.task) : getCurrentSuite().suite),
    }));
    if (this.#path !== undefined) this.lifecycle.beginFile(this.#path);
    addToWarn(expect, this.lifecycle);
  }

  begin(task: Task): RunningTest {
    const suites = suitesDownTo(task.suite);
    const titles = [...suites, task].map(({ name }) => name);
    const tries = { key: task, isRetry: (task.result?.retryCount ?? 0) > 0 };
    return this.lifecycle.beginTest({ file: this.#path, suites, titles, tries });
  }

  /** Waits for late warnings, and throws the error that fails the test, if there is one. */
  async conclude(task: Task, test: RunningTest): Promise<void> {
    const isSkipped = task.result?.pending || task.result?.state === 'skip';
    const isPassing = !isSkipped && task.result?.state !== 'fail';
    await new Promise<void>((resolve) => this.lifecycle.settle(resolve, isPassing ? test : undefined));
    const unawaited = test.unawaited?.();
    if (isSkipped) return;
    const failure = (test.verdict() as Error | undefined) ?? (task.result?.state === 'fail' ? undefined : unawaited);
    if (failure !== undefined && !isReported(task, failure)) throw failure;
  }
}

/** Whether the test has already failed by throwing this warning. */
function isReported({ result }: Task, failure: Error): boolean {
  const latest = result?.errors?.at(-1) as Partial<Error> | undefined;
  return result?.state === 'fail' && latest?.name === failure.name && latest.message === failure.message;
}

function innermostRunning(suite: Task): Task {
  const [only, another] = suite.tasks?.filter((task) => task.type === 'suite' && task.result?.state === 'run') ?? [];
  return only === undefined || another !== undefined ? suite : innermostRunning(only);
}

function suitesDownTo(suite: Task | undefined): Task[] {
  return suite === undefined || 'filepath' in suite ? [] : [...suitesDownTo(suite.suite), suite];
}
