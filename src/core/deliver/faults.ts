// When tswarn fails while it handles a warning, Node prints that warning, and no gate may pass.

import { debug } from '../../base/runtime/debug.js';
import { shared } from '../../base/runtime/shared-state.js';
import { reasonOf } from '../../base/text/refusal.js';
import { inForce } from '../decide/in-force.js';
import { failRun } from './policy-errors.js';

let fault: { error: unknown } | undefined;

/** After a stack overflow there is no room to do more than take a note, so the rest waits for the next tick. */
export function noteFault(error: unknown): void {
  fault = { error };
  shared.nextTick(reportFault);
}

/** Makes the run incomplete for a noted fault. The exit calls this too, in case it comes before the next tick. */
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

/** Runs tswarn's own part of taking a warning in. If that fails, `otherwise` is the answer. */
export function recovering<Result>(action: () => Result, otherwise: Result): Result {
  try {
    return action();
  } catch (error) {
    noteFault(error);
    return otherwise;
  }
}
