// A collected warning is kept off stderr only where that is the run's own, or a runner's worker's. Anywhere else, a
// test may be reading it.

import { lazy } from '../base/runtime/memoize.js';
import { streamStats } from '../base/runtime/stream-stats.js';
import { isWorkerStderrCaptured } from '../base/runtime/worker-stderr.js';
import { INHERITED_VARIABLE, passDown, readInherited } from '../settings/inherited.js';

const SOME_PIPE = 'a pipe';

/** Stands for the identity of a pipe that is made only as the command starts. */
export const STDERR_OF_COMMAND = process.platform === 'win32' ? SOME_PIPE : 'that of the command';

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

/** The environment of a child that gets a stderr of its own, where it could not tell that from the run's. */
export function withOtherStderr(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const inherited = readInherited(env);
  return inherited.stderr === SOME_PIPE
    ? { ...env, [INHERITED_VARIABLE]: JSON.stringify({ ...inherited, stderr: 'another' }) }
    : env;
}

export function stderrIdentity(descriptor = 2): string {
  const stats = streamStats(descriptor);
  if (stats === undefined) return 'closed';
  // On Windows only a file has an identity, and anything else is told by how it was handed down.
  if (process.platform === 'win32' && !stats.isFile()) return stats.isCharacterDevice() ? 'a device' : SOME_PIPE;
  return `${stats.dev}:${stats.ino}:${stats.mode}`;
}
