import { type ChildProcess, spawn } from 'node:child_process';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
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
}

const KEYBOARD_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGBREAK'];
const isWindows = process.platform === 'win32';

/** Passes signals on to whichever child is running, and remembers that one has asked to stop. */
class Signals {
  child: ChildProcess | undefined;
  stop: NodeJS.Signals | undefined;

  constructor() {
    for (const signal of isWindows ? STOP_SIGNALS : [...STOP_SIGNALS, 'SIGUSR2' as const]) {
      process.on(signal, () => {
        if (STOP_SIGNALS.includes(signal)) this.stop ??= signal;
        // A terminal sends Ctrl-C to the child itself, and many programs take a second one as "stop at once".
        if (!KEYBOARD_SIGNALS.includes(signal) || !(isatty(0) || isatty(2))) this.child?.kill(signal);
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

/** Runs a command on this process's stdin, stdout and stderr, passes signals on to it, and waits. */
export function runChild(
  { file: program, args, env, cwd }: Launch,
  capture?: Pick<Capture, 'stdio' | 'attach'>,
): Promise<Exit> {
  // Listening comes first: a quick child could otherwise provoke a signal that kills this process outright.
  const running = signals();
  // On Windows `npm` is a batch file, which Node starts only through a shell.
  const start: typeof spawn = isWindows ? require('cross-spawn') : spawn;
  let child: ChildProcess | undefined;
  return new Promise((resolve) => {
    const refuse = (error: unknown): void => resolve({ code: explainFailure(program, error), hasStarted: false });
    try {
      child = start(program, args, { stdio: capture?.stdio ?? 'inherit', env, cwd });
      running.child = child;
      // The signal may have come while this child was being prepared.
      if (running.stop !== undefined) child.kill(running.stop);
    } catch (error) {
      // Node emits the commonest errors, and throws the others.
      return refuse(error);
    } finally {
      capture?.attach(child);
    }
    child.on('error', refuse).on('exit', (code, signal) => {
      resolve({ code: code ?? 128 + (signal ? constants.signals[signal] : 0), hasStarted: true });
    });
  });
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
