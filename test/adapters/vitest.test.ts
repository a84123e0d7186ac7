import assert from 'node:assert/strict';
import { assertCode, summaryOf, tool } from '../support/project';
import { runSuite } from '../support/runners';
import { describeScenarios } from './scenarios/all';
import { itRetriesAfresh, itWatches } from './scenarios/rounds';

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

  it("covers the user's own setup files", async () => {
    const result = await runSuite('Vitest', {
      'vitest.config.mjs':
        "import { tswarn } from 'tswarn/vitest'; export default { plugins: [tswarn()], test: { setupFiles: 'setup.mjs' } };",
      'setup.mjs': "import { useFilters } from 'tswarn'; useFilters('ignore:hidden'); process.emitWarning('in setup');",
      'test/a.test.js': [
        "it('warns', () => { warn('hidden'); });",
        "it.fails('fails', () => { useFilters('error'); warn('x'); });",
      ],
    });
    assertCode(result, 0);
    assert.match(summaryOf(result), /setup\.mjs:1: Warning: in setup.*1 warning in/s);
  });

  itWatches('Vitest', [tool('vitest', 'vitest.mjs'), '--watch']);
});
