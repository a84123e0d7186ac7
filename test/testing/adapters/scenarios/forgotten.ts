import assert from 'node:assert/strict';
import { assertCode, summaryOf } from '../../../support/project';
import { runOnce } from './shared';

const FILE = 'test/a.test.js';

export function describeForgotten(runner) {
  describe('with a forgotten await or using', () => {
    const result = runOnce(runner, 'forgotten');

    it('passes the tests whose checks hold, and leaves no error behind', () => {
      assert.equal(result.passes.length, 3, result.all);
      for (const title of result.passes) assert.match(title, /^passes/);
      assert.doesNotMatch(result.all, /Unhandled|fails this run/);
    });

    for (const [title, message, marker] of [
      ['fails at once, unawaited', /DID NOT WARN/, 'line A'],
      ['fails an open block', /DID WARN\. Expected no X1/, 'line B'],
      ['fails after the last test, unawaited', /DID NOT WARN/, 'line C'],
    ]) {
      it(`names the line in the test that ${title}`, () => {
        assert.match(result.failures[title], message);
        assert.ok(
          result.failures[title].includes(result.project.placeOf(FILE, marker).slice(5)),
          result.failures[title],
        );
      });
    }

    it('lists the warnings of an open block under its test, with a notice', () => {
      const summary = summaryOf(result);
      assert.match(summary, /> fails an open block\n.*swallowed by an assertion/s);
      assert.match(summary, /> passes with an open recorder\n.*swallowed by a recorder/s);
      assert.match(summary, /A catchWarnings\(\) block was never closed/);
      assert.doesNotMatch(summary, /\(late\)|: expected/);
    });
  });

  describe('with a forgotten await outside any test', () => {
    const result = runOnce(runner, 'forgotten-outside');

    it('fails the run with the line, and no test', () => {
      assert.deepEqual([result.passes, result.failures], [['passes'], {}]);
      assertCode(result, 1);
      const items = result.stderr.split('an assertion that no test waited for fails this run:\n')[1];
      assert.deepEqual(items.match(/an assertion at \S+ DID NOT WARN/g), [
        `an assertion at ${result.project.placeOf(FILE, 'line A')}: DID NOT WARN`,
      ]);
    });

    it('loses no warning to a recorder that never ends', () => assert.match(summaryOf(result), /held by a recorder/));
  });
}
