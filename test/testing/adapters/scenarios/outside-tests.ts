import assert from 'node:assert/strict';
import { assertCode } from '../../../support/project';
import { runOnce } from './shared';

const FILE = 'test/a.test.js';

export function describeOutsideTests(runner) {
  describe('with errors outside any test', () => {
    const result = runOnce(runner, 'outside-tests', { TSWARN_FILTERS: 'error::UserWarning,ignore::DeprecatonWarning' });
    const assertNamed = (text, owner) => {
      const place = result.project.placeOf(FILE, `'${text}'`);
      const line = `${place}: UserWarning: ${text} (rule "error::UserWarning" in TSWARN_FILTERS)${owner}`;
      assert.ok(result.stderr.includes(line), result.stderr);
    };

    it('fails the run, and no test', () => {
      assert.equal(result.count, 2);
      assert.deepEqual(result.failures, {});
      assertCode(result, 1);
      assert.match(result.stderr, /an error rule fails this run/);
    });

    it('names an error at load time with its file', () => assertNamed('at load', ` in ${FILE}\n`));
    it('names an error from leaked work with its test', () => assertNamed('leaked', ` in ${FILE} > leaks (late)`));
    it('names an error in an after hook', () => assertNamed('after all', ''));

    it('lists the notice of a misspelled rule once', () => {
      assert.match(
        result.stderr,
        /warnings summary.*TswarnWarning: .*Did you mean "DeprecationWarning".*1 warning in 1 group/s,
      );
    });
  });
}
