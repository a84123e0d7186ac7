import assert from 'node:assert/strict';
import { assertCode } from '../../../support/project';
import { blocksOf, itPrintsNothingElse, runOnce } from './shared';

export function describeClean(runner) {
  describe('with a clean suite', () => {
    const result = runOnce(runner, 'clean', { TSWARN_FILTERS: 'error', TSWARN_MAX_WARNINGS: '0' });

    it('passes the strictest gates', () => {
      assert.equal(result.count, 1);
      assert.deepEqual(result.failures, {});
      assertCode(result, 0);
    });

    it('prints no summary', () => assert.deepEqual(blocksOf(result), []));

    itPrintsNothingElse(result);
  });
}
