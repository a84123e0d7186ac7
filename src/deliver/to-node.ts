// Delivery as `process.emitWarning` does it: a `'warning'` event on the next tick.

import { isTraced, tracesEverything } from '../decide/flag-verdict.js';
import { atExit } from '../hooks/exit.js';
import { allListeners, emitTo, programListeners } from '../hooks/listeners.js';
import { whilePassing } from '../hooks/process-emit.js';
import { shared } from '../runtime/shared-state.js';
import type { Emission } from '../warning/emission.js';

/** Handed over, and due on a coming tick. Oldest first, from `nextDue`. */
const waiting: (Error | undefined)[] = [];
let nextDue = 0;

/** For Node's printer and the program's listeners. */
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

/** For the program's listeners alone, also for one that is added before the tick ends. */
export function handToListeners(emission: Emission, error: Error = emission.warning): void {
  if (emission.hasPassedPatches) shared.nextTick(callListeners, error, programListeners);
  else shared.nextTick(emitToProgram, error);
}

/** Past no patch on `process.emit`, for a warning that those have seen already. */
export function callListeners(error: Error, listeners = programListeners): void {
  whilePassing(error, () => {
    for (const listener of listeners()) listener.call(process, error);
  });
}

function emitToProgram(error: Error): void {
  emitTo(programListeners(), error);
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
