// In watch mode, Jest's `testResultsProcessor`: the one thing that it calls after each round whatever the reporters.
import { sharedCore } from '../entries/shared-core.js';

export = <Results extends { success: boolean }>(results: Results): Results => {
  sharedCore().attachRunner().concludeRound(results.success);
  return results;
};
