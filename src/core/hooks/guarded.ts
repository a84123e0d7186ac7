import { attempt, debug } from '../../base/runtime/debug.js';
import { shared } from '../../base/runtime/shared-state.js';
import { reasonOf } from '../../base/text/refusal.js';

/** Runs tswarn's own part of a hook. A fault in it goes to the listener, and never into the program. */
export function guarded<Result>(listener: { onFault(error: unknown): void }, action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    // Whatever broke the action, such as a stub on a built-in, may well break the listener until the program undoes it.
    if (!tell(listener, error)) shared.nextTick(tell, listener, error);
    return undefined;
  }
}

function tell(listener: { onFault(error: unknown): void }, error: unknown): boolean {
  debug(`recovered from: ${reasonOf(error)}`);
  return attempt('report a fault', () => listener.onFault(error) ?? true) === true;
}
