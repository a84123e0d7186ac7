// Ends each round of Jest's watch mode. It is both a results processor and a watch plugin, because a project's config
// can replace either one.
import { sharedCore } from '../../../base/runtime/shared-core.js';

interface Results {
  readonly success: boolean;
}

interface WatchHooks {
  onTestRunComplete(listener: (results: Results) => void): void;
}

const concluded = new WeakSet<Results>();

function concludeRound(results: Results): Results {
  if (!concluded.has(results)) sharedCore().attachRunner().concludeRound(results.success);
  concluded.add(results);
  return results;
}

/** Jest calls a results processor, and constructs a watch plugin. */
export = function round(results: Results): Results | { apply(hooks: WatchHooks): void } {
  return new.target ? { apply: (hooks) => hooks.onTestRunComplete(concludeRound) } : concludeRound(results);
};
