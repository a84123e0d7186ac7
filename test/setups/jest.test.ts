import assert from 'node:assert/strict';
import { assertCode, summaryOf } from '../support/project';
import { RUNNERS, runSuite } from '../support/runners';
import { describeScenarios } from '../testing/adapters/scenarios/all';
import { itRetriesAfresh, itWatches } from '../testing/adapters/scenarios/rounds';

describeScenarios('Jest 29', 'Jest 29 in band', 'Jest 28');

describe('Jest 29', () => {
  itRetriesAfresh('Jest 29');
  itWatches('Jest 29', () => [RUNNERS['Jest 29'].args[0], '--watchAll', '--no-watchman', '--cacheDirectory', '.cache']);

  it('leaves done, each, failing, skips and fake timers working', async () => {
    const file = [
      "it('done', (done) => { useFakeTimers(); warn('faked'); done(); });",
      "it.each([1])('each %i', (one) => assert.equal(one, 1)); it.skip('skipped', () => {}); it.todo('later');",
      "test.failing('fails', () => { useFilters('error'); warn('x'); });",
    ];
    const result = await runSuite('Jest 29 in band', { 'a.test.js': file });
    assertCode(result, 0);
    assert.match(summaryOf(result), /> done\n.*faked.*1 warning in/s);
  });
});
