import { relative } from 'node:path';
import { whilePassing } from '../hooks/emit.js';
import { atExit } from '../hooks/exit.js';
import { programListeners } from '../hooks/listeners.js';
import { workingDirectory } from '../runtime/root.js';
import { shared } from '../runtime/shared-state.js';
import type { Emission } from '../warning/emission.js';
import { readField } from '../warning/fields.js';
import { toPath } from '../warning/paths.js';
import { parseStack } from '../warning/stack-text.js';
import { isDeprecation, isTraced, namesNamespace, tracesEverything } from './node-verdict.js';

/**
 * What is left to do once a warning's fate is decided.
 *
 * - `print`: hand it to Node, for its printer and the program's listeners.
 * - `listeners`: the program's listeners alone.
 * - `silent`: what Node would do if its flags knew this warning by name.
 * - `throw`: from the emitting call. `throw later`: on the next tick, as there is no caller.
 * - `crash`: on the next tick, as `--throw-deprecation` does.
 */
export type Delivery = 'none' | 'print' | 'listeners' | 'silent' | 'throw' | 'throw later' | 'crash';

/** Handed over, and due on a coming tick. Oldest first, from `nextDue`. */
const waiting: (Error | undefined)[] = [];
let nextDue = 0;

/** `error` is what listeners receive, where that is not the `Warning`. */
export function deliver(emission: Emission, delivery: Delivery, error?: Error): void {
  if (delivery === 'none') return;
  if (delivery === 'throw') raise(emission.warning);
  if (delivery === 'throw later') shared.nextTick(raise, emission.warning);
  else if (delivery === 'crash') shared.nextTick(raise, error ?? emission.warning);
  else if (emission.path === 'depd') deliverDepd(emission, delivery === 'print');
  else if (delivery === 'print') handToNode(emission, error ?? emission.warning);
  else if (delivery === 'listeners' || !(isDeprecation(emission) && process.noDeprecation)) {
    if (programListeners().length > 0) shared.nextTick(tellListeners, error ?? emission.warning);
  }
}

export function tellListeners(error: Error): void {
  for (const listener of programListeners()) listener.call(process, error);
}

/** An uncaught error ends the process before the next tick, and the warnings before it would go unprinted. */
export function printWaitingAtExit(): void {
  atExit('print', () => {
    while (waiting.length > 0) emitNextDue();
  });
}

/** Above an uncaught error Node quotes the line that threw it, unless that line holds this marker. */
export function raise(error: unknown): never {
  throw [error, 'node-do-not-add-exception-line'][0];
}

function handToNode(emission: Emission, error: Error): void {
  if (emission.kind.name === 'DeprecationWarning' && process.noDeprecation) return;
  waiting.push(error);
  // Node does not know that `--trace-deprecation` covers a subclass.
  const needsTrace = emission.path === 'warn' && isTraced(emission) && !tracesEverything();
  shared.nextTick(needsTrace ? emitNextDueTraced : emitNextDue);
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

/** Where depd would send it: to the program's `'deprecation'` listeners, else to stderr. */
function deliverDepd(emission: Emission, mayPrint: boolean): void {
  const notice = emission.particulars.error as Error;
  const listeners = process.rawListeners('deprecation').filter((listener) => listener !== shared.depdListener);
  for (const listener of listeners) listener.call(process, notice);
  if (listeners.length > 0 || !mayPrint) return;

  const stack = readField(notice, 'stack') ?? '';
  const [caller] = parseStack(stack);
  const place = caller && ` at ${relative(workingDirectory(), toPath(caller.name))}:${caller.line}:${caller.column}`;
  const hasTrace = process.traceDeprecation || namesNamespace(process.env.TRACE_DEPRECATION, emission);
  const ending = hasTrace && caller ? stack.slice(stack.indexOf('\n    at ')) : (place ?? '');
  const namespace = readField(notice, 'namespace');
  // Through the console, which ignores a closed pipe.
  console.error('%s', `${new Date().toUTCString()} ${namespace} deprecated ${emission.message}${ending}`);
}
