import { raise } from '../../base/runtime/raise.js';
import { shared } from '../../base/runtime/shared-state.js';
import type { Emission } from '../warning/emission.js';

/**
 * What is left to do once a warning's fate is decided.
 *
 * - `print`, `listeners` and `silent` are the `print`, `tellListeners` and `silence` of its source.
 * - `collected`: as `listeners`, and printed too wherever the program could be reading it.
 * - `throw`: from the emitting call. `throw later`: on the next tick, as there is no caller.
 * - `crash`: on the next tick, as `--throw-deprecation` does.
 */
export type Delivery = 'none' | 'print' | 'listeners' | 'collected' | 'silent' | 'throw' | 'throw later' | 'crash';

/** `error` is what listeners receive, where that is not the `Warning`. */
export function deliver(emission: Emission, delivery: Delivery, error?: Error): void {
  if (delivery === 'print') emission.source.print(emission, error);
  else if (delivery === 'listeners') emission.source.tellListeners(emission, error);
  else if (delivery === 'collected') emission.source.tellListeners(emission, error, true);
  else if (delivery === 'silent') emission.source.silence?.(emission, error);
  else if (delivery === 'throw') raise(emission.warning);
  else if (delivery === 'throw later') shared.nextTick(raise, emission.warning);
  else if (delivery === 'crash') shared.nextTick(raise, error ?? emission.warning);
}
