import assert from 'node:assert/strict';
import { blocksOf, itPrintsNothingElse, runOnce } from './shared';

/** The fixture's tests that have to fail, with what the runner has to say of each. */
const GUILTY = {
  'any other warning': /spam\(\) is deprecated/,
  'the first test to call a util.deprecate wrapper': /old\(\) is old/,
  'the second test to call a util.deprecate wrapper': /old\(\) is old/,
  'an error with circular fields': /circular/,
  'a listener leak': /memory leak/,
  "a warning under the file's mark": /guilty/,
  'a warning whose error is caught': /guilty/,
  'a warning from a timer': /guilty/,
  'a warning after an await': /guilty/,
  "a warning under the test's own mark": /guilty/,
  'a warning in its beforeEach hook': /guilty/,
  'a warning after a test that ignored all': /guilty/,
  'the one of two concurrent tests that warns': /guilty/,
};

const INNOCENT = [
  'a class that the config ignores',
  'a text that the config ignores',
  "a warning that the suite's mark ignores",
  'a warning that an inner suite shows',
  'the test after one whose hook warned',
  'a test that sets rules',
  'a caught error from a rule in code',
  'the one of two concurrent tests that does not',
];

export function describeGuilty(runner) {
  describe('with error rules', () => {
    const result = runOnce(runner, 'guilty');

    for (const [title, reason] of Object.entries(GUILTY)) {
      it(`fails ${title}`, () => assert.match(result.failures[title] ?? 'It passed.', reason));
    }

    for (const title of INNOCENT) {
      it(`passes ${title}`, () => assert.ok(result.passes.includes(title), result.failures[title]));
    }

    it('reports each test once, and fails the run', () => {
      assert.equal(result.count, 21, result.all);
      assert.equal(Object.keys(result.failures).length, 13, result.all);
      assert.notEqual(result.code, 0);
    });

    it('lists only what a rule shows', () => {
      const place = result.project.placeOf('test/marks.test.js', "'listed'");
      assert.deepEqual(blocksOf(result), [
        ['test/marks.test.js > suite > inner > a warning that an inner suite shows', `${place}: UserWarning: listed`],
        ['1 warning in 1 group'],
      ]);
    });

    itPrintsNothingElse(result);
  });
}
