// A signal without a handler ends a process with no `'exit'` event. So tswarn listens for it, but only while the program
// does not: a handler may count the listeners, and tswarn's would end the process before that handler is done.

import { failProcess, runExitTasks } from './exit.js';
import { ownListener } from './own-listeners.js';
import { patch, type Undo } from './patch.js';
import { STOP_SIGNALS } from './process-emit.js';
import { switchable } from './switchable.js';

const FATAL_SIGNALS: readonly unknown[] = [
  'SIGINT',
  'SIGTERM',
  'SIGHUP',
  ...(process.platform === 'win32' ? ['SIGBREAK'] : []),
];

/** Whether to run the exit tasks also when a signal is about to end the process. */
export const alsoAtSignals: (isWanted: boolean) => void = switchable<true>(hookSignals);

function hookSignals(): Undo {
  const restoreKill = hookKill();
  // This goes before Node's own listener, which starts to catch a signal only if it is not caught already.
  process.prependListener('newListener' as 'exit', ownListener(stepAside)).on('removeListener', ownListener(stepIn));
  for (const signal of FATAL_SIGNALS) stepIn(signal);
  return () => {
    restoreKill();
    process.off('newListener', stepAside).off('removeListener', stepIn);
    for (const signal of FATAL_SIGNALS) stepAside(signal);
  };
}

/** Node binds `process.emit` when a signal gets its first handler, so handlers from before the hook are added again. */
// See `startListeningIfSignal` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/process/signal.js
export function hearOlderSignalHandlers(): void {
  for (const signal of STOP_SIGNALS) {
    const handlers = process.rawListeners(signal) as (() => void)[];
    process.removeAllListeners(signal);
    for (const handler of handlers) process.on(signal, handler);
  }
}

function stepAside(event: unknown, added?: unknown): void {
  if (FATAL_SIGNALS.includes(event) && added !== dieOf) process.off(event as NodeJS.Signals, dieOf);
}

function stepIn(event: unknown, removed?: unknown): void {
  const isFree = FATAL_SIGNALS.includes(event) && removed !== dieOf && process.listenerCount(event as string) === 0;
  if (isFree) process.on(event as NodeJS.Signals, dieOf);
}

/** A handler that removes itself and raises its signal again expects to die there and then. */
function hookKill(): Undo {
  const underneath = process.kill;
  return patch(process, 'kill', function kill(this: unknown, ...args: Parameters<typeof underneath>): true {
    const [pid, given = 'SIGTERM'] = args;
    const { signals } = process.getBuiltinModule('node:os').constants;
    const signal = FATAL_SIGNALS.find((name) => name === given || signals[name as NodeJS.Signals] === given) as string;
    if (pid === process.pid && signal !== undefined && process.listeners(signal as NodeJS.Signals).includes(dieOf))
      sumUp();
    return Reflect.apply(underneath, this, args);
  });
}

function dieOf(signal: NodeJS.Signals, number?: number): void {
  // A program may emit a signal's event by itself, which ends nothing.
  if (number === undefined) return;
  sumUp();
  process.kill(process.pid, signal);
}

function sumUp(): void {
  alsoAtSignals(false);
  failProcess();
  runExitTasks();
}
