import { type ChildProcess, spawn } from 'node:child_process';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import { STOP_SIGNALS } from '../../hooks/process-emit.js';
import type { Launch } from '../../hooks/spawning.js';
import { writeStderr } from '../../runtime/output.js';
import { errorCode } from '../../runtime/real-fs.js';
import { quote } from '../../text/printable.js';
import { reasonOf, refusal } from '../../text/refusal.js';
import type { Tap } from '../output/tap.js';

export interface Exit {
  /** As a shell reports it: 128 plus the number of a fatal signal, 127 for a missing command. */
  readonly code: number;
  readonly hasStarted: boolean;
  readonly wasInterrupted: boolean;
}

const KEYBOARD_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGBREAK'];
const isWindows = process.platform === 'win32';

/** Runs a command on this process's stdin, stdout and stderr, passes signals on to it, and waits. */
export function runChild({ file: program, args, env }: Launch, tap?: Tap): Promise<Exit> {
  let wasInterrupted = false;
  // Listening comes first: a quick child could otherwise provoke a signal that kills this process outright.
  for (const signal of isWindows ? STOP_SIGNALS : [...STOP_SIGNALS, 'SIGUSR2' as const]) {
    process.on(signal, () => {
      wasInterrupted ||= STOP_SIGNALS.includes(signal);
      // A terminal sends Ctrl-C to the child itself, and many programs take a second one as "stop at once".
      if (!KEYBOARD_SIGNALS.includes(signal) || !(isatty(0) || isatty(2))) child?.kill(signal);
    });
  }

  // On Windows `npm` is a batch file, which Node starts only through a shell.
  const start: typeof spawn = isWindows ? require('cross-spawn') : spawn;
  let child: ChildProcess | undefined;
  return new Promise((resolve) => {
    const refuse = (error: unknown): void =>
      resolve({ code: explainFailure(program, error), hasStarted: false, wasInterrupted });
    try {
      child = start(program, args, { stdio: tap?.stdio ?? 'inherit', env });
    } catch (error) {
      // Node emits the commonest errors, and throws the others.
      return refuse(error);
    } finally {
      tap?.attach(child);
    }
    child.on('error', refuse).on('exit', (code, signal) => {
      resolve({ code: code ?? 128 + (signal ? constants.signals[signal] : 0), hasStarted: true, wasInterrupted });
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
