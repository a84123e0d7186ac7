import assert from 'node:assert/strict';
import { assertCode, occurrences, summaryOf } from '../support/project';
import { projectFor, runSuite } from '../support/runners';
import { SCENARIOS } from './scenarios';

/** The summary's blocks, without source lines. */
function blocksOf(result) {
  if (!result.stderr.includes('warnings summary')) return [];
  return summaryOf(result)
    .split('\n\n')
    .map((block) =>
      block
        .split('\n')
        .filter((line) => !line.startsWith('    '))
        .map((line) => line.trim()),
    );
}

/** The whole table for the first runner. Its variants get the two scenarios that cross workers. */
export function describeScenarios(runner, ...variants) {
  for (const name of [runner, ...variants]) {
    describe(name, () => {
      for (const [title, scenario] of Object.entries(SCENARIOS).slice(0, name === runner ? undefined : 2)) {
        it(title, async () => {
          const { files, env, count, code, failures = 0, summary, stderr = [] } = scenario;
          const result = await runSuite(name, files, env);
          const failed = Object.entries(result.failures);
          assert.deepEqual(
            failed.filter(([test]) => !test.startsWith('FAIL')),
            [],
          );
          assert.deepEqual([result.count, failed.length], [count, failures], result.all);
          for (const [test, reason] of failed) {
            assert.match(reason, /guilty|deprecated|is old|circular|memory leak/, test);
          }

          if (code === undefined) assert.notEqual(result.code, 0);
          else assertCode(result, code);
          if (summary !== undefined) assert.deepEqual(blocksOf(result), summary);
          for (const pattern of stderr) assert.match(result.stderr, pattern);
          if (stderr.length === 0) assert.doesNotMatch(result.all, /tswarn: |\(node:\d+\)|Unhandled/);
        });
      }
    });
  }
}

/** For the runners that have retries. */
export function itRetriesAfresh(name) {
  it('gives each retry a scope of its own', async () => {
    const file = [
      'let attempts = 0;',
      "retried('recovers', () => { if (attempts++ > 0) return void warn('second'); useFilters('error'); try { warn('first'); } catch {} });",
    ];
    const result = await runSuite(name, { 'test/a.test.js': file });
    assertCode(result, 0);
    assert.match(summaryOf(result), /recovers\n.*UserWarning: second.*1 warning in 1 group/s);
  });
}

export function itWatches(name, args) {
  it(`gives each round of ${name} in watch mode its own summary and marks`, async () => {
    const file = 'test/a.test.js';
    const project = projectFor(name, {
      [file]: ["useFilters('ignore:second'); it('warns', () => { warn('first'); });"],
    });
    const edited = project.read(file).replace("useFilters('ignore:second');", '').replace('first', 'second');
    const { child, ended, waitFor } = project.start(process.execPath, args, { env: { TMPDIR: project.path('..') } });
    let timer;
    // The watcher may not be ready for the first edit, and a slow round must not be cut short by the next.
    const edit = (pause) => {
      project.write({ [file]: edited });
      timer = setTimeout(edit, pause, pause * 2);
    };
    try {
      await waitFor(/UserWarning: first.*1 warning in/s);
      edit(1000);
      const { stderr } = await waitFor(/UserWarning: second.*\d warnings? in/s);
      assert.equal(occurrences(stderr, 'UserWarning: first'), 1);
    } finally {
      clearTimeout(timer);
      child.kill('SIGINT');
      await ended;
    }
  });
}
