import type { Callable } from '../runtime/shared-state.js';
import { receivingScope } from '../scope/context.js';
import { deliver, tellListeners } from '../scope/deliver.js';
import { isBacklogDraining } from '../scope/engage.js';
import { route } from '../scope/route.js';
import { setup } from '../scope/setup.js';
import { Emission } from '../warning/emission.js';
import { isError } from '../warning/fields.js';

let isPassing = false;

/**
 * Handles a `'warning'` event that skipped `process.emitWarning`: Node's synchronous path, a saved reference or
 * a direct emit. Returns false to let it go on to the listeners.
 */
export function onWarningEvent(payload: unknown, entry: Callable): boolean {
  if (isPassing || !isError(payload)) return false;
  const received = Emission.ofError('event', payload, entry);
  if (isBacklogDraining() && !received.hasCaller) return false;

  const emission = setup.annotate?.(received) ?? received;
  const delivery = route(emission, receivingScope());
  if (delivery === 'print') return false;
  if (delivery === 'listeners') tellListeners(payload);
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
