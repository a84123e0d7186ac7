import assert from 'node:assert/strict';
import { assertCode, occurrences, summaryOf, tool } from '../support/project';
import { projectFor, runSuite } from '../support/runners';
import { describeScenarios, itRetriesAfresh } from './run-scenarios';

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

  it('gives each round of watch mode its own summary', async () => {
    const project = projectFor('Vitest', { 'test/a.test.js': ["it('warns', () => { warn('first'); });"] });
    const { child, ended, waitFor } = project.start(process.execPath, [tool('vitest', 'vitest.mjs'), '--watch']);
    let edits;
    try {
      await waitFor(/UserWarning: first.*1 warning in/s);
      const edited = project.read('test/a.test.js').replace('first', 'second');
      edits = setInterval(() => project.write({ 'test/a.test.js': edited }), 2000);
      const { stderr } = await waitFor(/UserWarning: second.*\d warnings? in/s);
      assert.equal(occurrences(stderr, 'UserWarning: first'), 1);
    } finally {
      clearInterval(edits);
      child.kill();
      await ended;
    }
  });
});
