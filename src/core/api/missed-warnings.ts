// A block covers the rest of the function that opens it. One that a `beforeEach` hook opens and an `afterEach` hook
// closes therefore sees nothing of the test, and a negative assertion would pass whatever the test emits.

import { watchersOf } from '../deliver/history.js';
import { contextScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';
import { TswarnWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';

/**
 * Watches for a warning that goes to the scope around a block, or to a test there, while the block is open. Call the
 * returned function as the block closes. It returns the first such warning, unless the block is closed from inside,
 * as `using` does. The warning then came from concurrent work, which a block is not meant to see.
 */
export function watchForMissed(block: Scope, isSought: (emission: Emission) => boolean): () => Emission | undefined {
  const watchers = watchersOf(block.parent as Scope);
  let missed: Emission | undefined;
  const watcher = (emission: Emission): void => {
    if (emission.kind.category === TswarnWarning || !isSought(emission)) return;
    missed = emission;
    watchers.delete(watcher);
  };
  watchers.add(watcher);
  return () => {
    watchers.delete(watcher);
    return contextScope()?.isWithin(block) ? undefined : missed;
  };
}
