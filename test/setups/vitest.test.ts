import assert from 'node:assert/strict';
import { assertCode, assertOutcome } from '../support/project';
import { projectFor, RUNNERS, runSuite } from '../support/runners';
import { describeScenarios } from '../testing/adapters/scenarios/all';
import { itRetriesAfresh, itWatches } from '../testing/adapters/scenarios/rounds';

const config = (test) =>
  `import { tswarn } from 'tswarn/vitest'; export default { plugins: [tswarn()], test: ${test} };`;
const GUILTY = ["it('guilty', () => { try { warn('x'); } catch {} });", "it('innocent', () => {});"];
const failuresUnder = async (runner, test) => {
  const files = { 'vitest.config.mjs': config(test), 'a.test.js': GUILTY };
  const { failures, count } = await runSuite(runner, files, { TSWARN_FILTERS: 'error::UserWarning' });
  return [Object.keys(failures), count];
};

describeScenarios('Vitest 3', 'Vitest 3 threads', 'Vitest 3 vmThreads');
describeScenarios('Vitest 5');

describe('Vitest 3', () => {
  itRetriesAfresh('Vitest 3');
  itWatches('Vitest 3', () => [RUNNERS['Vitest 3'].args[0], '--watch']);

  it('leaves fixtures, skips and it.fails working', async () => {
    const file = [
      "it.extend({ one: ({}, use) => use(1) })('has a fixture', ({ one }) => assert.equal(one, 1));",
      "it('skips', ({ skip }) => { warns(() => skip()); }); it.todo('later');",
      "it.fails('fails', () => { useFilters('error'); try { warn('x'); } catch {} });",
    ];
    assertCode(await runSuite('Vitest 3', { 'a.test.js': file }), 0);
  });
});

describe('Vitest 5', () => {
  for (const test of [
    "{ projects: [{ extends: true, test: { name: 'a' } }] }",
    "{ projects: [{ extends: false, test: { name: 'a' } }] }",
    "{ environment: 'jsdom' }",
  ]) {
    it(`fails the guilty test under ${test}`, async () =>
      assert.deepEqual(await failuresUnder('Vitest 5', test), [['guilty'], 2]));
  }
});

describe('Vitest 2', () => {
  it('is refused', async () => {
    const result = await projectFor('Vitest 2', { 'a.test.js': GUILTY }).node(RUNNERS['Vitest 2'].args);
    assertOutcome(result, 1, /Use Vitest 3\.1 or later/);
  });
});
