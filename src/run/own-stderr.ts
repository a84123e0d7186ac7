// A collected warning is not printed if stderr is the run's own, or belongs to a test runner's worker. Any other stderr
// may be read by a test, so the warning is still printed there.

import { lazy } from '../base/runtime/memoize.js';
import { streamStats } from '../base/runtime/stream-stats.js';
import { isWorkerStderrCaptured } from '../base/runtime/worker-stderr.js';
import { INHERITED_VARIABLE, passDown, readInherited } from '../settings/inherited.js';

const SOME_PIPE = 'a pipe';

/** A placeholder for the identity of a pipe that does not exist until the command starts. */
export const STDERR_OF_COMMAND = process.platform === 'win32' ? SOME_PIPE : 'that of the command';

const RUNNER_WORKER =
  /\/node_modules\/(jest-worker|tinypool|vitest\/dist\/workers|mocha\/lib\/nodejs|ava\/lib\/worker|playwright\/lib\/(common|worker))\//;

/**
 * Whether this process writes to its run's stderr. A runner's worker also passes its own stderr's identity to its
 * children.
 */
export const hasStderrOfRun: () => boolean = lazy(() => {
  const { stderr, isBelowTestFile, run } = readInherited();
  const isTestFile = process.env.NODE_TEST_CONTEXT !== undefined && !isBelowTestFile;
  const isCommand = stderr === STDERR_OF_COMMAND && process.ppid === run?.commandParent;
  const isWorker = isCommand || isTestFile || RUNNER_WORKER.test(process.argv[1]?.replaceAll('\\', '/') ?? '');
  if (isWorker) passDown({ stderr: stderrIdentity(), isBelowTestFile: isBelowTestFile || isTestFile });
  // A run started by an older version does not say what its stderr is.
  return isWorker || (!isWorkerStderrCaptured() && (stderr === undefined || stderr === stderrIdentity()));
});

/** On Windows, pipes cannot be told apart. So a child that gets its own stderr is told that through its environment. */
export function withOtherStderr(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const inherited = readInherited(env);
  return inherited.stderr === SOME_PIPE
    ? { ...env, [INHERITED_VARIABLE]: JSON.stringify({ ...inherited, stderr: 'another' }) }
    : env;
}

export function stderrIdentity(descriptor = 2): string {
  const stats = streamStats(descriptor);
  if (stats === undefined) return 'closed';
  // On Windows, only a file has a usable device and inode number.
  if (process.platform === 'win32' && !stats.isFile()) return stats.isCharacterDevice() ? 'a device' : SOME_PIPE;
  return `${stats.dev}:${stats.ino}:${stats.mode}`;
}
