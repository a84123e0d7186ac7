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

/** `'warning'` events that skipped `process.emitWarning`: Node's synchronous path, a saved reference or a direct emit. */
export const WARNING_EVENT: Source = {
  ...LIKE_NODE,
  calledThrough: () => process.emit,
  flags: { coverSubclasses: false, throwDeprecation: false },
  isForeign: true,
};

const passing = new Guard();

/** Returns false to let the event go on to its listeners. */
export function onWarningEvent(payload: unknown, callee: Callable): boolean {
  if (passing.isEntered || !isError(payload)) return false;
  const received = Emission.ofError(WARNING_EVENT, payload, callee);
  if (isBacklogDraining() && !received.hasCaller && !isIgnoredImport(received)) return false;

  const emission = inForce.annotate?.(received) ?? received;
  // It came through any patch on top of the hook. Only without one is there more to find out, beneath it.
  emission.hasPassedPatches = !types.isProxy(process.emit);
  const delivery = route(emission, receivingScope());
  if (delivery === 'print') return false;
  if (delivery === 'listeners') callListeners(payload, programListeners);
  else if (delivery === 'collected') callListeners(payload, listenersOfCollected);
  else deliver(emission, delivery);
  return true;
}

/**
 * An entry's static imports run before its first line, and so before any rule that it sets. While their warnings are
 * still on their way, such a rule may silence them, though it must not throw or record.
 */
function isIgnoredImport(emission: Emission): boolean {
  return emission.site?.filename !== process.argv[1] && decide(emission, processScope).action === 'ignore';
}

/** Lets the events through that `emit` schedules. Ticks run in order, so these two enclose exactly those. */
export function passEventsOf(emit: () => void): void {
  process.nextTick(() => passing.enter());
  try {
    emit();
  } finally {
    process.nextTick(() => passing.leave());
  }
}
