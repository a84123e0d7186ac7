// A collected warning is kept off stderr only where that is the run's own, or a runner's worker's. Anywhere else, a
// test may be reading it.

import { fstatSync } from 'node:fs';
import { attempt } from '../runtime/debug.js';
import { lazy } from '../runtime/memoize.js';
import { isWorkerStderrCaptured } from '../runtime/worker-stderr.js';
import { passDown, readInherited } from '../settings/inherited.js';

/** Stands for the identity of a pipe that is made only as the command starts. */
export const STDERR_OF_COMMAND = 'that of the command';

const RUNNER_WORKER =
  /\/node_modules\/(jest-worker|tinypool|vitest\/dist\/workers|mocha\/lib\/nodejs|ava\/lib\/worker|playwright\/lib\/(common|worker))\//;

/** Whether this member writes to the stderr of its run. If so, it tells the processes beneath that share it. */
export const hasStderrOfRun: () => boolean = lazy(() => {
  const { stderr, isBelowTestFile, run } = readInherited();
  const isTestFile = process.env.NODE_TEST_CONTEXT !== undefined && !isBelowTestFile;
  const isCommand = stderr === STDERR_OF_COMMAND && process.ppid === run?.commandParent;
  const isWorker = isCommand || isTestFile || RUNNER_WORKER.test(process.argv[1]?.replaceAll('\\', '/') ?? '');
  if (isWorker) passDown({ stderr: stderrIdentity(), isBelowTestFile: isBelowTestFile || isTestFile });
  // An older run does not say what its stderr is.
  return isWorker || (!isWorkerStderrCaptured() && (stderr === undefined || stderr === stderrIdentity()));
});

export function stderrIdentity(descriptor = 2): string {
  return (
    attempt('look at stderr', () => {
      // A plain `fstat` of a pipe leaves a shared buffer in a state that makes Node's loader stop following links.
      const { dev, ino, mode } = fstatSync(descriptor, { bigint: true });
      return `${dev}:${ino}:${mode}`;
    }) ?? 'closed'
  );
}
