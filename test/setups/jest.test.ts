import assert from 'node:assert/strict';
import { assertCode, assertOutcome, NODE, summaryOf } from '../support/project';
import { projectFor, RUNNERS, runSuite } from '../support/runners';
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

for (const runner of ['Jest 29 in band', 'Jest 30.2', 'Jest in band']) {
  describe(`${runner} with Babel`, () => {
    it('names the source line of a warning that comes after its file has ended', async () => {
      const result = await runSuite(runner, {
        'jest.config.js': "module.exports = { preset: 'tswarn', testSequencer: './order.js' };",
        'order.js': [
          "module.exports = class extends require('@jest/test-sequencer').default {",
          '  sort(tests) { return tests.toSorted((a, b) => a.path.localeCompare(b.path)); }',
          '};',
        ],
        'cache.js': [
          "const legacy = { mode: 'old', retries: 3 }; const fs = require('fs'); const timers = require('timers');",
          "const timer = timers.setInterval(() => { if (fs.existsSync('b.started')) { timers.clearInterval(timer);",
          "  process.emitWarning('late notice');",
          '} }, 5);',
        ],
        'a.test.js': ["it('a', () => { require('./cache'); });"],
        'b.test.js': ["it('b', () => sleep(100, require('fs').writeFileSync('b.started', '')));"],
      });
      assert.match(summaryOf(result), /cache\.js:3: Warning: late notice/);
    });
  });
}

describe('Jest 27', () => {
  const projectWith = (config) =>
    projectFor('Jest 27', {
      'jest.config.js': `module.exports = ${config};`,
      'a.test.js': ["it('a', () => { warns(() => warn('taken')); process.emitWarning('noise'); });"],
    });

  for (const config of ["{ preset: 'tswarn' }", "require('tswarn/jest').withTswarn({})"]) {
    it(`is told which versions work, for ${config}`, async () => {
      const result = await projectWith(config).node(RUNNERS['Jest 27'].args);
      assertOutcome(
        result,
        2,
        /This is Jest 27\.5\.1\. .*Jest 28 to 30.*"tswarn run -- jest", which needs no adapter/s,
      );
    });
  }

  it('works under tswarn run, without the adapter', async () => {
    const result = await projectWith('{}').run(['--max-warnings', '0'], [NODE, ...RUNNERS['Jest 27'].args]);
    assertOutcome(result, 1, /1 passed.*a\.test\.js:2: Warning: noise.*maxWarnings allows 0/s);
  });
});
