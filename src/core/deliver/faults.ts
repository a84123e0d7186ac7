// Handles errors inside tswarn while it processes a warning. Node then prints that warning, and no gate may pass.

import { debug } from '../../base/runtime/debug.js';
import { shared } from '../../base/runtime/shared-state.js';
import { reasonOf } from '../../base/text/usage-error.js';
import { inForce } from '../decide/in-force.js';
import { failRun } from './policy-errors.js';

let fault: { error: unknown } | undefined;

/** Saves the error, and reports it on the next tick, because after a stack overflow there is no room to do more. */
export function noteFault(error: unknown): void {
  fault = { error };
  shared.nextTick(reportFault);
}

/** Marks the run as incomplete if an error was saved. This also runs at exit, which may come before the next tick. */
export function reportFault(): void {
  if (fault === undefined) return;
  const { error } = fault;
  fault = undefined;
  debug(`recovered from: ${reasonOf(error)}`);
  if (inForce.collector !== undefined)
    inForce.collector.miss(
      `tswarn failed while it handled a warning, which Node then printed: ${reasonOf(error)}. Fix that warning, or the fault.`,
    );
  else if (inForce.rules.rules.some(({ action }) => action === 'error')) {
    failRun(`a warning that tswarn could not check against the rules: ${reasonOf(error)}`);
  }
}

/** Runs `action`. If it throws, notes the error as a fault of tswarn's and returns `otherwise`. */
export function recovering<Result>(action: () => Result, otherwise: Result): Result {
  try {
    return action();
  } catch (error) {
    noteFault(error);
    return otherwise;
  }
}
