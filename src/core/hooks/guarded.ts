import { attempt, debug } from '../../base/runtime/debug.js';
import { shared } from '../../base/runtime/shared-state.js';
import { reasonOf } from '../../base/text/refusal.js';

/** Runs tswarn's own part of a hook. A fault in it goes to the listener, and never into the program. */
export function guarded<Result>(listener: { onFault(error: unknown): void }, action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    // A stub on a built-in that broke the action may break the listener too. By the next tick the program may have undone it.
    if (!tell(listener, error)) shared.nextTick(tell, listener, error);
    return undefined;
  }
}

function tell(listener: { onFault(error: unknown): void }, error: unknown): boolean {
  debug(`recovered from: ${reasonOf(error)}`);
  return attempt('report a fault', () => listener.onFault(error) ?? true) === true;
}
