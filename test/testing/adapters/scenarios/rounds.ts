import assert from 'node:assert/strict';
import { assertCode, occurrences, summaryOf } from '../../../support/project';
import { projectFor, runSuite } from '../../../support/runners';

/** For the runners that have retries. */
export function itRetriesAfresh(name) {
  it('gives each retry a scope of its own', async () => {
    const file = [
      'let attempts = 0;',
      "retried('recovers', () => { if (attempts++ > 0) return void warn('second'); useFilters('error'); try { warn('first'); } catch {} });",
    ];
    const result = await runSuite(name, { 'test/a.test.js': file });
    assertCode(result, 0);
    assert.match(summaryOf(result), /recovers\n.*UserWarning: second/s);
    assert.match(summaryOf(result), /recovers \(an earlier try\)\n.*UserWarning: first.*2 warnings in 2 groups/s);
  });

  it('fails a retry for a warning of an earlier try that cannot come again', async () => {
    const files = {
      'lib.js': "process.emitWarning('as it loads');",
      'test/a.test.js': [
        "retried('by Node', () => { require('url').parse('https://localhost:a/b'); });",
        "retried('by depd', () => { old(); });",
        "retried('by a module', () => { try { require('../lib.js'); } catch {} });",
        "retried('by a rule in code', () => { filterWarnings('error'); older(); });",
        "retried('each time', () => { warn('again'); });",
        "retried('innocent', () => {});",
        "const [old, older] = ['old', 'older'].map((text) => require('depd')('lib').function(() => {}, text));",
      ],
    };
    const result = await runSuite(name, files, { TSWARN_FILTERS: 'error' });
    assert.deepEqual(result.passes, ['innocent']);
    assert.doesNotMatch(result.stderr, /warnings summary/);
  });

  it('does not let a retry hide the warning that failed an assertion', async () => {
    const result = await runSuite(name, {
      'lib.js': "process.emitWarning('as it loads');",
      'third.js': "process.emitWarning('before another failure');",
      'fourth.js': "process.emitWarning('outside a block');",
      'other.js': "process.emitWarning('also as it loads');",
      'test/a.test.js': [
        "const { doesNotWarn } = require('tswarn'); let [flakes, timeouts, misses] = [0, 0, 0];",
        "retried('by Node', () => { doesNotWarn(() => require('url').parse('https://localhost:a/b')); });",
        "retried('by a module', async () => { await doesNotWarn(async () => void require('../lib.js')); });",
        "retried('by its text', () => { doesNotWarn('it loads', () => require('../other.js')); });",
        "retried('beside a flake', () => { doesNotWarn(() => assert.ok(require('../third.js') && misses++)); });",
        "retried('outside its block', async () => { await sleep(1).then(() => void doesNotWarn()); require('../fourth.js'); });",
        "retried('flaky', () => { doesNotWarn(() => flakes++ || warn('sometimes')); });",
        "retried('for another reason', () => { warns(() => warn('wanted')); assert.ok(timeouts++); });",
      ],
    });
    assert.deepEqual(result.passes, ['flaky', 'for another reason']);
    assert.match(summaryOf(result), /flaky \(an earlier try\)\n.*UserWarning: sometimes/s);
    assert.doesNotMatch(summaryOf(result), /: wanted/);
  });
}

export function itWatches(name, args, beside = '', files = {}) {
  it(`gives each round of ${name} in watch mode its own summary and marks${beside && `, beside ${beside}`}`, async () => {
    const file = 'test/a.test.js';
    const project = projectFor(name, {
      ...files,
      [file]: ["useFilters('ignore:second'); it('warns', () => { warn('first'); });"],
    });
    const edited = project.read(file).replace("useFilters('ignore:second');", '').replace('first', 'second');
    const { child, ended, waitFor } = project.start(process.execPath, typeof args === 'function' ? args() : args, {
      env: { TMPDIR: project.path('..') },
    });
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
