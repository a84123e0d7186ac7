import assert from 'node:assert/strict';
import { occurrences } from '../../../support/project';
import { runOnce } from './shared';

export function describeConsole(runner) {
  describe('with the console as a source', () => {
    const result = runOnce(runner, 'console', { TSWARN_CONSOLE: '1', TSWARN_FILTERS: 'error::ConsoleWarning' });

    for (const title of ['a test that logs', 'the one of two concurrent tests that logs']) {
      it(`fails ${title}`, () => assert.match(result.failures[title] ?? 'It passed.', /guilty/));
    }

    for (const title of [
      'a test that checks that the call did not throw',
      'a test that asserts its log',
      'a test that mocks the console',
      'a test during which a leak logs',
      'the one of two concurrent tests that does not',
    ]) {
      it(`passes ${title}`, () => assert.ok(result.passes.includes(title), result.failures[title]));
    }

    it('names the test that a late log came from', () =>
      assert.match(result.stderr, /too late .* > a test that leaks \(late\)/));

    it('gives one notice of a mock that was left behind', () => {
      assert.equal(occurrences(result.stderr, 'leaves a mock behind" left a mock on console behind'), 1, result.stderr);
    });
  });
}
