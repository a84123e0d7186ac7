// Delivers warnings as `process.emitWarning` does: with a `'warning'` event on the next tick.

import { shared } from '../../base/runtime/shared-state.js';
import { atExit } from '../hooks/exit.js';
import {
  allListeners,
  emitTo,
  isNodePrinter,
  type Listener,
  ownListener,
  programListeners,
} from '../hooks/listeners.js';
import { whilePassing } from '../hooks/process-emit.js';
import type { Emission } from '../warning/emission.js';
import { readField } from '../warning/error-fields.js';
import { printCollected } from './print-collected.js';

/** The queue of pending deliveries, oldest first. The next one is at index `nextDue`. */
const waiting: ((() => void) | undefined)[] = [];
let nextDue = 0;
/** How many of those must also be delivered if the process exits first. */
let requiredAtExit = 0;

/** Hands a warning to Node's printer and the program's listeners. */
export function handToNode(emission: Emission, error: Error = emission.warning): void {
  if (isDroppedByNode(emission)) return;
  if (emission.hasPassedPatches) shared.nextTick(callListeners, error, allListeners);
  else emitSoon(() => whilePassing(error, () => process.emit('warning', error)));
}

/**
 * Like `handToNode`, but calls Node's printer through `print`, and also delivers if the process exits before the next
 * tick.
 */
export function handToNodeEvenAtExit(emission: Emission, print: (printer: Listener) => void): void {
  if (isDroppedByNode(emission)) return;
  const error = emission.warning;
  const emit = (): void =>
    emitTo(
      allListeners().map((each) => (isNodePrinter(each) ? () => print(each) : each)),
      error,
    );
  if (Reflect.get(process, '_exiting')) {
    emit();
    return;
  }
  if (requiredAtExit++ === 0) process.prependListener('exit', ownListener(emitAllWaiting));
  emitSoon(() => {
    if (--requiredAtExit === 0) process.off('exit', emitAllWaiting);
    emit();
  });
}

/** Passes a warning to the program's listeners only, including any that are added before the next tick. */
export function handToListeners(emission: Emission, error: Error = emission.warning, isCollected = false): void {
  const listeners = isCollected ? listenersOfCollected : programListeners;
  shared.nextTick(emission.hasPassedPatches ? callListeners : emitToListeners, error, listeners);
}

/** Calls the listeners directly, skipping other packages' patches on `process.emit`, which have seen this warning. */
export function callListeners(error: Error, listeners: () => Listener[]): void {
  whilePassing(error, () => {
    for (const listener of listeners()) listener.call(process, error);
  });
}

/** Returns all listeners, with Node's printer wrapped to print only if the program could be reading its output. */
export function listenersOfCollected(): Listener[] {
  return allListeners().map((listener) =>
    isNodePrinter(listener)
      ? (error) => printCollected(readField(error, 'message') ?? '', () => listener.call(process, error))
      : listener,
  );
}

function emitToListeners(error: Error, listeners: () => Listener[]): void {
  emitTo(listeners(), error);
}

/** Flushes pending warnings at exit, because an uncaught error ends the process before the next tick. */
export function printWaitingAtExit(): void {
  atExit('print', emitAllWaiting);
}

function isDroppedByNode({ kind }: Emission): boolean {
  return kind.name === 'DeprecationWarning' && Boolean(process.noDeprecation);
}

function emitSoon(emit: () => void): void {
  waiting.push(emit);
  shared.nextTick(emitNextDue);
}

function emitAllWaiting(): void {
  while (waiting.length > 0) emitNextDue();
}

function emitNextDue(): void {
  const emit = waiting[nextDue];
  if (emit === undefined) return;
  waiting[nextDue++] = undefined;
  if (nextDue === waiting.length) waiting.length = nextDue = 0;
  emit();
}
