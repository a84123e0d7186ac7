// A signal without a handler ends the process with no `'exit'` event, so tswarn handles such signals to run its exit
// tasks. It removes its handler whenever the program has one, because the program may count the listeners, and tswarn's
// handler would end the process before the program's is done.

import { failProcess, runExitTasks } from './exit.js';
import { ownListener } from './listeners.js';
import { patch, switchable, type Undo } from './patch.js';
import { STOP_SIGNALS } from './process-emit.js';

const FATAL_SIGNALS: readonly unknown[] = [
  'SIGINT',
  'SIGTERM',
  'SIGHUP',
  ...(process.platform === 'win32' ? ['SIGBREAK'] : []),
];

/** Turns on or off running the exit tasks when a signal is about to end the process. */
export const alsoAtSignals: (isWanted: boolean) => void = switchable<true>(hookSignals);

function hookSignals(): Undo {
  const restoreKill = hookKill();
  // Run before Node's own `'newListener'` listener, which starts watching a signal only if it is not watched already.
  process
    .prependListener('newListener' as 'exit', ownListener(removeHandler))
    .on('removeListener', ownListener(addHandler));
  for (const signal of FATAL_SIGNALS) addHandler(signal);
  return () => {
    restoreKill();
    process.off('newListener', removeHandler).off('removeListener', addHandler);
    for (const signal of FATAL_SIGNALS) removeHandler(signal);
  };
}

/**
 * Node binds `process.emit` when a signal gets its first handler. Handlers added before the hook are therefore added
 * again, so that the hook sees their signals.
 */
// See `startListeningIfSignal` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/process/signal.js
export function hearOlderSignalHandlers(): void {
  for (const signal of STOP_SIGNALS) {
    const handlers = process.rawListeners(signal) as (() => void)[];
    process.removeAllListeners(signal);
    for (const handler of handlers) process.on(signal, handler);
  }
}

function removeHandler(event: unknown, added?: unknown): void {
  if (FATAL_SIGNALS.includes(event) && added !== exitBySignal) process.off(event as NodeJS.Signals, exitBySignal);
}

function addHandler(event: unknown, removed?: unknown): void {
  const isFree =
    FATAL_SIGNALS.includes(event) && removed !== exitBySignal && process.listenerCount(event as string) === 0;
  if (isFree) process.on(event as NodeJS.Signals, exitBySignal);
}

/**
 * Hooks `process.kill`. A handler that removes itself and raises its signal again expects to die immediately, so the
 * exit tasks run before that.
 */
function hookKill(): Undo {
  const underneath = process.kill;
  return patch(process, 'kill', function kill(this: unknown, ...args: Parameters<typeof underneath>): true {
    const [pid, given = 'SIGTERM'] = args;
    const { signals } = process.getBuiltinModule('node:os').constants;
    const signal = FATAL_SIGNALS.find((name) => name === given || signals[name as NodeJS.Signals] === given) as string;
    if (
      pid === process.pid &&
      signal !== undefined &&
      process.listeners(signal as NodeJS.Signals).includes(exitBySignal)
    )
      runTasksBeforeSignal();
    return Reflect.apply(underneath, this, args);
  });
}

function exitBySignal(signal: NodeJS.Signals, number?: number): void {
  // Without a signal number, the program emitted the event itself, which does not end the process.
  if (number === undefined) return;
  runTasksBeforeSignal();
  process.kill(process.pid, signal);
}

function runTasksBeforeSignal(): void {
  alsoAtSignals(false);
  failProcess();
  runExitTasks();
}
