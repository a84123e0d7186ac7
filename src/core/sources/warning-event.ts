import { types } from 'node:util';
import { Guard } from '../../base/runtime/guard.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { decide } from '../decide/decide.js';
import { inForce } from '../decide/in-force.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { callListeners, listenersOfCollected } from '../deliver/to-node.js';
import { programListeners } from '../hooks/listeners.js';
import { isBacklogDraining } from '../hooks/on.js';
import { receivingScope } from '../scope/context.js';
import { processScope } from '../scope/scope.js';
import { Emission } from '../warning/emission.js';
import { isError } from '../warning/error-fields.js';
import type { Source } from '../warning/source.js';
import { LIKE_NODE } from './like-node.js';

/**
 * `'warning'` events that bypassed the hook on `process.emitWarning`: from Node's synchronous path, from a saved
 * reference to the function, or from a direct `process.emit()`.
 */
export const WARNING_EVENT: Source = {
  ...LIKE_NODE,
  calledThrough: () => process.emit,
  flags: { coverSubclasses: false, throwDeprecation: false },
  isForeign: true,
};

const passing = new Guard();

/** Handles a `'warning'` event. Returns false if the event should go on to its listeners. */
export function onWarningEvent(payload: unknown, callee: Callable): boolean {
  if (passing.isEntered || !isError(payload)) return false;
  const received = Emission.ofError(WARNING_EVENT, payload, callee);
  if (isBacklogDraining() && !received.hasCaller && !isIgnoredImport(received)) return false;

  const emission = inForce.annotate?.(received) ?? received;
  // Any patch on top of tswarn's `process.emit` hook has already seen this event. If the hook is outermost, other
  // patches may still be beneath it.
  emission.hasPassedPatches = !types.isProxy(process.emit);
  const delivery = route(emission, inForce.scopeOf?.(emission) ?? receivingScope());
  if (delivery === 'print') return false;
  if (delivery === 'listeners') callListeners(payload, programListeners);
  else if (delivery === 'collected') callListeners(payload, listenersOfCollected);
  else deliver(emission, delivery);
  return true;
}

/**
 * Whether a rule ignores a warning from the entry module's static imports. Those run before the entry can set any rule,
 * but their events arrive a tick later. A rule may still silence them then, but must not throw or record them.
 */
function isIgnoredImport(emission: Emission): boolean {
  return emission.site?.filename !== process.argv[1] && decide(emission, processScope).action === 'ignore';
}

/**
 * Calls `emit`, and does not intercept the events that it schedules. Ticks run in order, so the two here enclose
 * exactly those.
 */
export function passEventsOf(emit: () => void): void {
  process.nextTick(() => passing.enter());
  try {
    emit();
  } finally {
    process.nextTick(() => passing.leave());
  }
}
