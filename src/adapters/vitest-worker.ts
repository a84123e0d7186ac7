// What the plugin's setup file does before each test file.
import { sharedCore } from '../entries/shared-core.js';
import type { Position } from '../runners/runner.js';
import { missingInternal } from './missing-internal.js';

interface Task {
  readonly type: string;
  readonly name: string;
  readonly suite?: Task;
  readonly tasks?: readonly Task[];
  readonly result?: { state?: string; pending?: boolean; errors?: unknown[] };
}

interface Vitest {
  aroundEach?(hook: (runTest: () => Promise<void>, context: { task: Task }) => Promise<void>, timeout: number): void;
  aroundAll(hook: (runSuite: () => Promise<void>, context: object, file: Task) => Promise<void>, timeout: number): void;
  readonly TestRunner?: { getCurrentSuite?(): { suite?: Task } };
  readonly expect: { getState(): { testPath?: string } };
}

/** The hooks do no waiting of their own that a short `hookTimeout` should cut off. */
const NO_TIMEOUT = 0;

export function setUpVitestFile(vitest: Vitest): void {
  const { aroundEach, aroundAll, TestRunner } = vitest;
  const getCurrentSuite = TestRunner?.getCurrentSuite;
  if (aroundEach === undefined) throw missingInternal('Vitest', 'aroundEach', 'Vitest 4.1 or later');
  if (getCurrentSuite === undefined) {
    throw missingInternal('Vitest', 'TestRunner.getCurrentSuite', 'Vitest 4.1 or later');
  }

  const file = vitest.expect.getState().testPath;
  let fileTask: Task | undefined;
  const locate = (): Position => ({
    file,
    suites: suitesDownTo(fileTask ? innermostRunning(fileTask) : getCurrentSuite().suite),
  });
  const lifecycle = sharedCore().attachRunner(locate);
  if (file !== undefined) lifecycle.beginFile(file);

  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads the pattern to see which fixtures are wanted
  aroundAll(async (runSuite, {}, task) => {
    fileTask = task;
    try {
      await runSuite();
    } finally {
      lifecycle.endFile();
    }
  }, NO_TIMEOUT);

  aroundEach(async (runTest, { task }) => {
    const suites = suitesDownTo(task.suite);
    const test = lifecycle.beginTest({ file, suites, titles: [...suites, task].map(({ name }) => name) });
    try {
      await test.run(runTest);
      await new Promise<void>((resolve) => lifecycle.settle(resolve));
      if (task.result?.pending || task.result?.state === 'skip') return;
      const failure = test.verdict() as Error | undefined;
      if (failure !== undefined && !isReported(task, failure)) throw failure;
    } finally {
      test.end();
    }
  }, NO_TIMEOUT);
}

/** Whether the warning came out of the test by itself. */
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
