import assert from 'node:assert/strict';
import { assertCode, summaryOf, tool } from '../support/project';
import { runSuite } from '../support/runners';
import { describeScenarios, itRetriesAfresh, itWatches } from './run-scenarios';

describeScenarios('Vitest', 'Vitest threads', 'Vitest vmThreads');

describe('the Vitest plugin', () => {
  itRetriesAfresh('Vitest');

  it('maps TypeScript, and survives fake timers that stay on, skips and using', async () => {
    const file = [
      'interface Filler {',
      '}',
      "it('fakes', (): void => { useFakeTimers(); warn('faked'); });",
      "it('skips', ({ skip }) => { warns(() => skip()); });",
      "it('uses a block', () => { using record = warns('UserWarning'); warn('taken'); });",
    ];
    const result = await runSuite('Vitest vmThreads', { 'test/a.test.ts': file });
    assertCode(result, 0);
    assert.match(summaryOf(result), /test\/a\.test\.ts:4: UserWarning: faked\n.*\n\n1 warning in/);
  });

  itWatches('Vitest', [tool('vitest', 'vitest.mjs'), '--watch']);
});
