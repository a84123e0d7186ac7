import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import { attempt } from '../../base/runtime/debug.js';
import { lazy } from '../../base/runtime/memoize.js';
import { writeStderr } from '../../base/runtime/output.js';
import { errorCode } from '../../base/runtime/real-fs.js';
import { quote } from '../../base/text/printable.js';
import { reasonOf, refusal } from '../../base/text/refusal.js';
import { STOP_SIGNALS } from '../../core/hooks/process-emit.js';
import type { Launch } from '../../core/hooks/spawning.js';
import type { Capture } from '../output/capture.js';

export interface Exit {
  /** As a shell reports it: 128 plus the number of a fatal signal, 127 for a missing command. */
  readonly code: number;
  readonly hasStarted: boolean;
  readonly hasTimedOut?: boolean;
}

const KEYBOARD_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGBREAK'];
const isWindows = process.platform === 'win32';

/** Passes signals on to whichever children are running, and remembers that one has asked to stop. */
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

/** The exit code for the signal that has asked this process to stop, if one has. No signal ends it after the first call. */
export function interruption(): number | undefined {
  const { stop } = signals();
  return stop && 128 + constants.signals[stop];
}

/**
 * Runs a command on this process's stdin, stdout and stderr, passes signals on to it, and waits. With a `timeLimit` in
 * milliseconds it is a job of tswarn's own, which is ended with all that it started: at that limit, or at a signal to stop.
 */
export function runChild(
  { file: program, args, env, cwd }: Launch,
  capture?: Pick<Capture, 'stdio' | 'attach'>,
  timeLimit?: number,
): Promise<Exit> {
  // Listening comes first: a quick child could otherwise provoke a signal that kills this process outright.
  const { listeners, stop } = signals();
  // On Windows `npm` is a batch file, which Node starts only through a shell.
  const start: typeof spawn = isWindows ? require('cross-spawn') : spawn;
  const isJob = timeLimit !== undefined;
  const refusalOf = (error: unknown): Exit => ({ code: explainFailure(program, error), hasStarted: false });
  let child: ChildProcess | undefined;
  try {
    child = start(program, args, { stdio: capture?.stdio ?? 'inherit', env, cwd, detached: isJob && !isWindows });
  } catch (error) {
    // Node emits the commonest errors, and throws the others.
    return Promise.resolve(refusalOf(error));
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
  const timer = isJob ? setTimeout(onTimeLimit, timeLimit) : undefined;

  return new Promise<Exit>((resolve) => {
    child
      .on('error', (error) => resolve(refusalOf(error)))
      .on('exit', (code, signal) => {
        if (isJob && !isWindows) endJob(child);
        resolve({ code: code ?? 128 + (signal ? constants.signals[signal] : 0), hasStarted: true, hasTimedOut });
      });
  }).finally(() => {
    clearTimeout(timer);
    listeners.delete(onSignal);
  });
}

/** A job leads a group of processes, or on Windows a tree. */
function endJob({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  if (isWindows) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' });
  else attempt('end a job', () => process.kill(-pid, 'SIGKILL'));
}

/** Returns the exit code that a shell would give. */
function explainFailure(program: string, error: unknown): number {
  const isMissing = errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR';
  const [problem, repair] = isMissing
    ? [
        'The command was not found.',
        'Check its name, and give each of its words separately. For a local tool, start with npx.',
      ]
    : [reasonOf(error), 'Check that it is executable. For a script, start with node.'];
  writeStderr(`${refusal(`cannot run ${quote(program)}`, problem, repair).message}\n`);
  return isMissing ? 127 : 126;
}
