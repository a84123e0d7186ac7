import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { attempt } from '../../base/runtime/debug.js';
import { lazy } from '../../base/runtime/memoize.js';
import { writeStderr } from '../../base/runtime/output.js';
import { errorCode } from '../../base/runtime/stubs.js';
import { quote } from '../../base/text/printable.js';
import { reasonOf, usageError } from '../../base/text/usage-error.js';
import { STOP_SIGNALS } from '../../core/hooks/process-emit.js';
import type { Launch } from '../../core/hooks/spawning.js';
import type { Capture } from '../output/capture.js';

export interface Exit {
  /** As a shell reports it: 128 plus the number of a fatal signal, 127 for a missing command. */
  readonly code: number;
  readonly hasStarted: boolean;
  readonly hasTimedOut?: boolean;
  /** Set if it was still running when the caller asked for it to be stopped. */
  readonly wasStopped?: boolean;
}

const KEYBOARD_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGBREAK'];
const SHUTDOWN_MILLISECONDS = 2000;
const isWindows = process.platform === 'win32';

/** Forwards signals to the running children, and remembers the first one that asked to stop. */
class Signals {
  readonly listeners = new Set<(signal: NodeJS.Signals) => void>();
  stop: NodeJS.Signals | undefined;

  constructor() {
    for (const signal of isWindows ? STOP_SIGNALS : [...STOP_SIGNALS, 'SIGUSR2' as const]) {
      process.on(signal, () => {
        if (STOP_SIGNALS.includes(signal)) this.stop ??= signal;
        for (const listener of this.listeners) listener(signal);
      });
    }
  }
}

const signals = lazy(() => new Signals());

/**
 * Returns the exit code for a stop signal that was received, if any. From the first call on, signals no longer kill
 * this process.
 */
export function interruption(): number | undefined {
  const { stop } = signals();
  return stop && 128 + constants.signals[stop];
}

/**
 * Runs a command, forwards signals to it, and waits for it to exit.
 *
 * With a `timeLimit` in milliseconds or a `stopper`, the command gets its own process group. The whole group is killed
 * at the time limit or on a stop signal. When `stopper` is aborted, it first gets a moment to shut down.
 */
export function runChild(
  { file: program, args, env, cwd }: Launch,
  capture?: Pick<Capture, 'stdio' | 'attach'>,
  timeLimit?: number,
  stopper?: AbortSignal,
): Promise<Exit> {
  // Listen before spawning, or a signal that the child sends right away would kill this process.
  const { listeners, stop } = signals();
  // On Windows `npm` is a batch file, which Node starts only through a shell.
  const start: typeof spawn = isWindows ? require('cross-spawn') : spawn;
  const isJob = timeLimit !== undefined || stopper !== undefined;
  const startFailureOf = (error: unknown): Exit => ({ code: explainFailure(program, error), hasStarted: false });
  let child: ChildProcess | undefined;
  try {
    child = start(program, args, { stdio: capture?.stdio ?? 'inherit', env, cwd, detached: isJob && !isWindows });
  } catch (error) {
    // Node emits the most common spawn errors as events, and throws the others.
    return Promise.resolve(startFailureOf(error));
  } finally {
    capture?.attach(child);
  }

  const onSignal = (signal: NodeJS.Signals): void => {
    if (isJob && STOP_SIGNALS.includes(signal)) endJob(child);
    // A terminal sends Ctrl-C to the child itself, and many programs take a second one as "stop at once".
    else if (!KEYBOARD_SIGNALS.includes(signal) || !(isatty(0) || isatty(2))) child.kill(signal);
  };
  listeners.add(onSignal);
  // The signal may have come while this child was being prepared.
  if (stop !== undefined) child.kill(stop);
  let hasTimedOut = false;
  const onTimeLimit = (): void => {
    hasTimedOut = true;
    endJob(child);
  };
  const timer = timeLimit === undefined ? undefined : setTimeout(onTimeLimit, timeLimit);
  let stopping: Promise<void> | undefined;
  const onStop = (): void => {
    stopping = shutDownJob(child);
  };
  stopper?.addEventListener('abort', onStop);

  return new Promise<Exit>((resolve) => {
    child
      .on('error', (error) => resolve(startFailureOf(error)))
      .on('exit', async (code, signal) => {
        stopper?.removeEventListener('abort', onStop);
        await stopping;
        if (isJob && !isWindows) endJob(child);
        const exitCode = code ?? 128 + (signal ? constants.signals[signal] : 0);
        resolve({ code: exitCode, hasStarted: true, hasTimedOut, wasStopped: stopping !== undefined });
      });
  }).finally(() => {
    clearTimeout(timer);
    listeners.delete(onSignal);
  });
}

/** Sends `SIGTERM` to a job's processes, so that they can release what they hold, and kills those that take too long. */
async function shutDownJob(child: ChildProcess): Promise<void> {
  const signalGroup = (signal: NodeJS.Signals | 0): boolean =>
    !isWindows && attempt('signal a job', () => process.kill(-(child.pid as number), signal)) === true;
  const deadline = Date.now() + SHUTDOWN_MILLISECONDS;
  for (let isAlive = signalGroup('SIGTERM'); isAlive && Date.now() < deadline; isAlive = signalGroup(0))
    await sleep(25);
  endJob(child);
}

/** Kills the child's process group, or on Windows its process tree. */
function endJob({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  if (isWindows) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' });
  else attempt('end a job', () => process.kill(-pid, 'SIGKILL'));
}

/** Prints why the command could not start, and returns the exit code that a shell would give. */
function explainFailure(program: string, error: unknown): number {
  const isMissing = errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR';
  const [problem, fix] = isMissing
    ? [
        'The command was not found.',
        'Check its name, and give each of its words separately. For a local tool, start with npx.',
      ]
    : [reasonOf(error), 'Check that it is executable. For a script, start with node.'];
  writeStderr(`${usageError(`cannot run ${quote(program)}`, problem, fix).message}\n`);
  return isMissing ? 127 : 126;
}
