import { shared } from '../runtime/shared-state.js';
import { patch } from './patch.js';
import { STOP_SIGNALS } from './process-emit.js';

const STAGES = ['close blocks', 'print', 'report errors', 'finish run'] as const;

const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

type Stage = (typeof STAGES)[number];

const tasks = new Map<Stage, () => void>();

/**
 * Sets the task for one stage of the exit. The stages run after the program's own `'exit'` listeners, so they
 * see its warnings and have the last word on the exit code, which mocha and Jest both set from a listener.
 */
export function atExit(stage: Stage, task: () => void): void {
  tasks.set(stage, task);
  if (shared.afterExit !== undefined) return;
  shared.afterExit = runTasks;

  process.on('exit', () => shared.isWatchingExit || runTasks());
  // `process.exit()` inside an `'exit'` listener never returns to the hook.
  const reallyExit: (code: number) => never = Reflect.get(process, 'reallyExit');
  patch(process, 'reallyExit', (code: number) => {
    if (tasks.size === 0) return reallyExit.call(process, code);
    process.exitCode = code;
    runTasks();
    return reallyExit.call(process, exitCode());
  });
}

/** Also runs the tasks when a signal is about to end the process, which has no `'exit'` event then. */
export function alsoAtSignals(isWanted: boolean): void {
  for (const signal of FATAL_SIGNALS) {
    process.off(signal, onSignal);
    // First and once, so that a handler which acts only when it is alone, as signal-exit's does, finds itself so.
    if (isWanted) process.prependOnceListener(signal, onSignal);
  }
}

function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 0) return;
  failProcess();
  runTasks();
  process.kill(process.pid, signal);
}

/** Node binds `process.emit` when a signal gets its first handler, so the hook misses those from before it. */
export function hearOlderSignalHandlers(): void {
  for (const signal of STOP_SIGNALS) {
    const handlers = process.rawListeners(signal) as (() => void)[];
    process.removeAllListeners(signal);
    for (const handler of handlers) process.on(signal, handler);
  }
}

/** Whether the program got to its end: no failure, no crash in an exit listener, and no signal that told it to stop. */
export function hasEndedWell(): boolean {
  return exitCode() === 0 && !shared.hasCrashed && shared.stopSignal === undefined;
}

export function exitCode(): number {
  return Number(process.exitCode ?? 0);
}

/** Turns exit code 0 into 1, and keeps any other. */
export function failProcess(): void {
  if (exitCode() === 0) process.exitCode = 1;
}

function runTasks(): void {
  for (const stage of STAGES) {
    const task = tasks.get(stage);
    tasks.delete(stage);
    task?.();
  }
}
