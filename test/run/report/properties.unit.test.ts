import assert from 'node:assert/strict';
import fc from 'fast-check';
import { mergeReports, serializeReport } from '../../../src/run/report/files/report-file';

const seed = 20_261_221;
const pick = fc.constantFrom;

describe('for any input', () => {
  it('merging reports depends on neither order nor grouping', () => {
    const entry = fc.record({
      name: pick('A', 'B'),
      message: pick('x', 'y', undefined),
      detail: pick('d', 'e', undefined),
      filename: pick('a.js', 'b.js'),
      packageVersion: pick('1', '2', undefined),
      blame: pick({ filename: 'a.js', lineno: 1 }, { filename: 'a.js', lineno: 2 }, undefined),
      outcome: pick('collected', 'ignored'),
      count: fc.integer({ min: 1, max: 9 }),
      owners: fc.array(fc.tuple(pick('t > a', 't > b'), pick(1, 2)), { maxLength: 2 }),
    });
    const report = fc.record({
      entries: fc.array(entry),
      unusedFilters: fc.subarray(['p', 'q']),
      failures: fc.subarray(['f', 'g']),
      coverage: fc.record({ nodes: fc.subarray([20, 24]), sources: fc.subarray(['everyCall']) }),
      incomplete: fc.subarray(['i', 'j']),
      failed: fc.boolean(),
    });
    const shuffled = fc
      .array(report, { minLength: 2, maxLength: 5 })
      .chain((all) => fc.tuple(fc.constant(all), fc.shuffledSubarray(all, { minLength: all.length })));
    const property = fc.property(shuffled, ([reports, [first, ...rest]]) => {
      assert.equal(serializeReport(mergeReports([mergeReports(rest), first])), serializeReport(mergeReports(reports)));
    });
    fc.assert(property, { seed, numRuns: 300 });
  });
});
