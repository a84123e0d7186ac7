// What every runner has to agree on. Each scenario runs one folder of test/fixtures/runners, once for all its tests.
import { describeClean } from './clean';
import { describeConsole } from './console';
import { describeForgotten } from './forgotten';
import { describeGuilty } from './guilty';
import { describeMatcher } from './matcher';
import { describeOutsideTests } from './outside-tests';
import { describeOwners } from './owners';

/** All of them for the first runner. Its variants get the two that cross workers. */
export function describeScenarios(runner, ...variants) {
  for (const name of [runner, ...variants]) {
    describe(name, () => {
      describeOwners(name);
      describeGuilty(name);
      if (name !== runner) return;
      describeOutsideTests(name);
      describeForgotten(name);
      describeClean(name);
      describeConsole(name);
    });
  }
  const withMatcher = [runner, ...variants].filter((name) => /^(Jest|Vitest)( \d+| vmThreads)?$/.test(name));
  for (const name of withMatcher) describeMatcher(name);
}
