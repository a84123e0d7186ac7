import assert from 'node:assert/strict';
import { summaryOf } from '../../../support/project';
import { runSuite } from '../../../support/runners';

/** Runs a fixture before the tests of the current suite, and fills in the object that it returns. */
export function runOnce(runner, fixture, env = {}) {
  const result = {};
  before(async () => Object.assign(result, await runSuite(runner, fixture, env)));
  return result;
}

/** The summary's blocks, without source lines. */
export function blocksOf(result) {
  if (!result.stderr.includes('warnings summary')) return [];
  const linesOf = (block) => block.split('\n').filter((line) => !line.startsWith('    '));
  return summaryOf(result)
    .split('\n\n')
    .map((block) => linesOf(block).map((line) => line.trim()));
}

export function itPrintsNothingElse(result) {
  it('leaves no warning to Node, and has no complaint', () => {
    assert.doesNotMatch(result.all, /tswarn: |\(node:\d+\)|Unhandled/);
  });
}
