import { shared } from '../../base/runtime/shared-state.js';
import { beforeExecve } from './execve.js';
import { ownListener } from './listeners.js';
import { patch } from './patch.js';

const STAGES = ['read imports', 'close blocks', 'print', 'report errors', 'finish run'] as const;

type Stage = (typeof STAGES)[number];

const tasks = new Map<Stage, () => void>();

/**
 * Sets the task for one stage of the exit. The stages run after the program's own `'exit'` listeners, so they see
 * warnings from those listeners, and can override the exit code that mocha and Jest set there.
 */
export function atExit(stage: Stage, task: () => void): void {
  tasks.set(stage, task);
  if (shared.afterExit !== undefined) return;
  shared.afterExit = runExitTasks;

  process.on(
    'exit',
    ownListener(() => shared.isWatchingExit || runExitTasks()),
  );
  // `process.exit()` inside an `'exit'` listener goes straight to `reallyExit`, so the tasks must also run there.
  const reallyExit: (code: number) => never = Reflect.get(process, 'reallyExit');
  patch(process, 'reallyExit', (code: number) => {
    if (tasks.size === 0) return reallyExit.call(process, code);
    process.exitCode = code;
    runExitTasks();
    return reallyExit.call(process, exitCode());
  });
  beforeExecve(() => {
    // The replacing program will set its own exit code. Run the exit tasks now, and exit instead if a gate fails.
    process.exitCode = 0;
    shared.isBeingReplaced = true;
    runExitTasks();
    if (exitCode() !== 0) reallyExit.call(process, exitCode());
  });
}

/** Whether the program finished normally: exit code 0, no crash in an exit listener, no stop signal and no `execve`. */
export function hasEndedWell(): boolean {
  return exitCode() === 0 && !shared.hasCrashed && !shared.isBeingReplaced && shared.stopSignal === undefined;
}

export function exitCode(): number {
  return Number(process.exitCode ?? 0);
}

/** Turns exit code 0 into 1, and keeps any other. */
export function failProcess(): void {
  if (exitCode() === 0) process.exitCode = 1;
}

export function runExitTasks(): void {
  for (const stage of STAGES) {
    const task = tasks.get(stage);
    tasks.delete(stage);
    task?.();
  }
}
