// Delivery as `process.emitWarning` does it: a `'warning'` event on the next tick.

import { shared } from '../../base/runtime/shared-state.js';
import { isTraced, tracesEverything } from '../decide/flag-verdict.js';
import { atExit } from '../hooks/exit.js';
import { allListeners, emitTo, isNodePrinter, type Listener, programListeners } from '../hooks/listeners.js';
import { whilePassing } from '../hooks/process-emit.js';
import type { Emission } from '../warning/emission.js';
import { readField } from '../warning/error-fields.js';
import { printCollected } from './print-collected.js';

/** The warnings that a coming tick is going to emit, oldest first, starting at the index `nextDue`. */
const waiting: (Error | undefined)[] = [];
let nextDue = 0;

/** Hands a warning to Node's printer and the program's listeners. */
export function handToNode(emission: Emission, error: Error = emission.warning): void {
  if (emission.kind.name === 'DeprecationWarning' && process.noDeprecation) return;
  if (emission.hasPassedPatches) {
    shared.nextTick(callListeners, error, allListeners);
    return;
  }
  waiting.push(error);
  // Node does not know that `--trace-deprecation` covers a subclass.
  const needsTrace = emission.source.flags.coverSubclasses && isTraced(emission) && !tracesEverything();
  shared.nextTick(needsTrace ? emitNextDueTraced : emitNextDue);
}

/** Hands a warning to the program's listeners alone, also to one that is added before the tick ends. */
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

/** All listeners, with Node's printer held back unless the program could be reading what it prints. */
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

/** An uncaught error ends the process before the next tick, and the warnings before it would go unprinted. */
export function printWaitingAtExit(): void {
  atExit('print', () => {
    while (waiting.length > 0) emitNextDue();
  });
}

function emitNextDue(): void {
  const error = waiting[nextDue];
  if (error === undefined) return;
  waiting[nextDue++] = undefined;
  if (nextDue === waiting.length) waiting.length = nextDue = 0;
  whilePassing(error, () => process.emit('warning', error));
}

function emitNextDueTraced(): void {
  Reflect.set(process, 'traceProcessWarnings', true);
  try {
    emitNextDue();
  } finally {
    Reflect.deleteProperty(process, 'traceProcessWarnings');
  }
}
