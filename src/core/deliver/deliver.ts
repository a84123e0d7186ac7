import { raise } from '../../base/runtime/raise.js';
import { shared } from '../../base/runtime/shared-state.js';
import type { Emission } from '../warning/emission.js';

/**
 * What the caller of `route()` has to do with a warning.
 *
 * - `print`, `listeners`, `silent`: call the source's `print`, `notifyListeners` or `silence`.
 * - `collected`: like `listeners`, but also print it if the program could be reading the output.
 * - `throw`: throw from the emitting call.
 * - `throw later`: throw on the next tick, because there is no caller.
 * - `crash`: throw on the next tick, as `--throw-deprecation` does.
 */
export type Delivery = 'none' | 'print' | 'listeners' | 'collected' | 'silent' | 'throw' | 'throw later' | 'crash';

/** Carries out a delivery. If `error` is given, listeners receive it in place of the `Warning`. */
export function deliver(emission: Emission, delivery: Delivery, error?: Error): void {
  if (delivery === 'print') emission.source.print(emission, error);
  else if (delivery === 'listeners') emission.source.notifyListeners(emission, error);
  else if (delivery === 'collected') emission.source.notifyListeners(emission, error, true);
  else if (delivery === 'silent') emission.source.silence?.(emission, error);
  else if (delivery === 'throw') raise(emission.warning);
  else if (delivery === 'throw later') shared.nextTick(raise, emission.warning);
  else if (delivery === 'crash') shared.nextTick(raise, error ?? emission.warning);
}
