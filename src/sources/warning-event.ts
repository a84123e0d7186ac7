import { inForce } from '../decide/in-force.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { callListeners, handToListeners, handToNode } from '../deliver/to-node.js';
import { isBacklogDraining } from '../hooks/on.js';
import type { Callable } from '../runtime/shared-state.js';
import { receivingScope } from '../scope/context.js';
import { Emission } from '../warning/emission.js';
import { isError } from '../warning/error-fields.js';
import type { Source } from '../warning/source.js';

/** `'warning'` events that skipped `process.emitWarning`: Node's synchronous path, a saved reference or a direct emit. */
export const WARNING_EVENT: Source = {
  frames: { calledThrough: () => process.emit, mayArriveLate: true },
  flags: { coverSubclasses: false, throwDeprecation: false },
  mayThrow: true,
  isForeign: true,
  defaultAction: () => 'always',
  print: handToNode,
  tellListeners: handToListeners,
};

let isPassing = false;

/** Returns false to let the event go on to its listeners. */
export function onWarningEvent(payload: unknown, entry: Callable): boolean {
  if (isPassing || !isError(payload)) return false;
  const received = Emission.ofError(WARNING_EVENT, payload, entry);
  if (isBacklogDraining() && !received.hasCaller) return false;

  const emission = inForce.annotate?.(received) ?? received;
  const delivery = route(emission, receivingScope());
  if (delivery === 'print') return false;
  if (delivery === 'listeners') callListeners(payload);
  else deliver(emission, delivery);
  return true;
}

/** Lets the events through that `emit` schedules. Ticks run in order, so these two enclose exactly those. */
export function passEventsOf(emit: () => void): void {
  process.nextTick(setPassing, true);
  try {
    emit();
  } finally {
    process.nextTick(setPassing, false);
  }
}

function setPassing(value: boolean): void {
  isPassing = value;
}
