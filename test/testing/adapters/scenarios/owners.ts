import assert from 'node:assert/strict';
import { assertCode } from '../../../support/project';
import { blocksOf, itPrintsNothingElse, runOnce } from './shared';

const [A, B, C] = ['test/a.test.js', 'test/b.test.js', 'test/c.test.js'];

/** In the summary's order: the behaviour, the owners, the blamed line by its file and text, and the warning. */
const LISTED = [
  [
    'the warnings of ten tests as a count for each file',
    [`${A}: 2 warnings`, `${B}: 9 warnings`],
    ['lib.js', 'noisy'],
    'Warning: noisy (11 times)',
  ],
  ['a warning at load time under its file', [A], [A, "'at load'"], 'UserWarning: at load'],
  [
    "a shared resource's under the test that is running",
    [`${A} > uses the server`],
    [A, 'from a shared'],
    'UserWarning: from a shared resource',
  ],
  [
    "a hook's under its test, even a pending deprecation",
    [`${A} > api > passes`],
    [A, 'in a hook'],
    'PendingDeprecationWarning: in a hook',
  ],
  [
    'leaked work under the test that leaked it, as late',
    [`${A} > leaks (late)`],
    [A, "'leaked'"],
    'UserWarning: leaked',
  ],
  ['an emitted Error by its own name', [`${A} > is heard`], [A, 'emitWarning(error)'], 'Error: an Error'],
  ['a warning under fake timers', [`${B} > fakes timers`], [B, 'under fake timers'], 'UserWarning: under fake timers'],
  [
    'a depd notice with its package',
    [`${B} > uses depd`],
    [B, '.del()'],
    'DeprecationWarning: del() is old (raised by legacy@1.2.3)',
  ],
  ['the slower of two concurrent tests', [`${C} > together > slow`], [C, "'slow'"], 'UserWarning: slow'],
  ['the quicker of two concurrent tests', [`${C} > together > quick`], [C, "'quick'"], 'UserWarning: quick'],
];

export function describeOwners(runner) {
  describe('with a suite that warns', () => {
    const result = runOnce(runner, 'owners');
    const blockOf = ([, owners, place, warning]) => [...owners, `${result.project.placeOf(...place)}: ${warning}`];

    for (const row of LISTED) {
      it(`lists ${row[0]}`, () => {
        const expected = blockOf(row);
        assert.deepEqual(
          blocksOf(result).find((block) => block.at(-1) === expected.at(-1)),
          expected,
          result.stderr,
        );
      });
    }

    it('lists nothing else, in the order of the lines, and adds them up', () => {
      assert.deepEqual(blocksOf(result), [...LISTED.map(blockOf), ['20 warnings in 10 groups']]);
    });

    for (const [behaviour, title] of [
      ['lets assertions take their warnings', 'asserts'],
      ['has a util.deprecate wrapper warn again for each assertion', 'asserts again'],
      ['records with recwarn() across an await', 'records'],
      ["hands a collected warning to the test's listener", 'is heard'],
    ]) {
      it(behaviour, () => assert.ok(result.passes.includes(title), result.failures[title]));
    }

    it('passes every test, and the run', () => {
      assert.equal(result.count, 21);
      assert.deepEqual(result.failures, {});
      assertCode(result, 0);
    });

    itPrintsNothingElse(result);
  });
}
