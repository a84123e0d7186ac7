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
      assert.match(summary, /a\.test\.js:\d+: TswarnWarning: A catchWarnings\(\) block was never closed/);
      assert.doesNotMatch(summary, /\(late\)|: expected/);
    });
  });

  describe('with a block that one hook opens and another closes', () => {
    const result = runOnce(runner, 'hook-blocks');

    it('fails an assertion for a matching warning that it could not see', () => {
      assertCode(result, 1);
      // Mocha reports the hook as failed, and not the test.
      const failure = result.failures.fails ?? result.stdout;
      assert.match(failure, /DID WARN outside the block: \S+ UserWarning \[X1\]: missed.*\{ global: true \}/s);
      assert.ok(failure.includes(result.project.placeOf(FILE, 'line B').slice(5)), failure);
      assert.equal(result.passes.filter((title) => title.startsWith('passes')).length, 4);
    });

    it('says what a recorder did not see, on the line that opened it', () => {
      const line = result.project.placeOf(FILE, 'line A');
      assert.ok(summaryOf(result).includes(`${line}: TswarnWarning: A catchWarnings() block did not see`), result.all);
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
