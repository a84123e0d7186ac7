import assert from 'node:assert/strict';
import { assertCode } from '../../support/project';
import { runSuite } from '../../support/runners';

const FILES = {
  'test/a.test.js': [
    "useFilters('ignore:shadowed', 'error:strict');",
    "it('stale', () => { useFilters('ignore:old'); });",
    "it('needed', () => { useFilters('ignore:old', 'ignore:shadow'); warn('old'); warn('shadowed'); });",
    "it('by shard', () => { useFilters('ignore:some'); if (process.env.SHARD) warn('some'); });",
  ],
};
const marksIn = (text) => [...text.matchAll(/The mark (.*) is unused/g)].map(([, mark]) => mark);
const STALE = '"ignore:old" at test/a.test.js:3';

describe('an ignore mark that matched nothing', () => {
  for (const [runner, mode] of [
    ['mocha', 'warn'],
    ['node:test', 'error'],
    ['Jest', 'error'],
    ['Vitest', 'warn'],
  ]) {
    it(`is named with its line under ${runner}, and unusedFilters=${mode} fails nothing`, async () => {
      const result = await runSuite(runner, FILES, { TSWARN_UNUSED_FILTERS: mode, SHARD: '1' });
      assertCode(result, 0);
      assert.deepEqual(marksIn(result.stderr), [STALE]);
    });
  }

  it('is not named without unusedFilters', async () => {
    assert.deepEqual(marksIn((await runSuite('mocha', FILES, { TSWARN_REPORT: 'r.json' })).stderr), []);
  });

  it('is named by tswarn report only if no shard used it', async () => {
    const shards = await Promise.all(
      ['', '1'].map((SHARD) => runSuite('mocha', FILES, { TSWARN_REPORT: 'r.json', SHARD })),
    );
    const reports = shards.map(({ project }) => project.path('r.json'));
    assert.deepEqual(
      marksIn((await shards[0].project.tswarn(['report', '--unused-filters', 'warn', ...reports])).stdout),
      [STALE],
    );
  });
});
