import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { acceptAll, compareWithBaseline } from '../../../src/run/gates/baseline-comparison';

const top = realpathSync(mkdtempSync(join(tmpdir(), 'comparison-')));
after(() => rmSync(top, { recursive: true }));

/** Writes the files, in which every line causes the warning X1, and returns the root and the groups. */
function runOf(files) {
  const root = mkdtempSync(join(top, 'run-'));
  const groups = Object.entries(files).flatMap(([filename, lines]) => {
    mkdirSync(dirname(join(root, filename)), { recursive: true });
    writeFileSync(join(root, filename), lines.join('\n'));
    const name = /^node_modules\/([^/]+)/.exec(filename)?.[1];
    const blames = lines.map((_, index) => ({ filename, lineno: index + 1, package: name }));
    return blames.map((blame) => ({ name: 'Warning', code: 'X1', blame, outcome: 'collected', count: 1, owners: [] }));
  });
  return { root, groups };
}

function compare(before, after) {
  const [old, now] = [runOf(before), runOf(after)];
  const baseline = { version: 5, accepted: acceptAll(old.groups, old.root, []) };
  const { newGroups, newLineCount, isAmbiguous, stale } = compareWithBaseline(now.groups, baseline, now.root);
  return {
    named: newGroups.map(({ blame }) => `${blame.filename}:${blame.lineno}`),
    newLineCount,
    isAmbiguous,
    left: [...stale].map(([{ file }, { count }]) => [file, count]),
  };
}

const PASSES = { named: [], newLineCount: 0, isAmbiguous: false, left: [] };

describe('the comparison with a baseline', () => {
  for (const [title, before, after, expected] of [
    ['accepts lines in another order', { 'a.js': ['x', 'y'] }, { 'a.js': ['y', 'x'] }, {}],
    ['accepts an edited line', { 'a.js': ['x'] }, { 'a.js': ['edited'] }, {}],
    [
      'names the added line, and not the known one below it',
      { 'a.js': ['x'] },
      { 'a.js': ['new', 'x'] },
      { named: ['a.js:1'], newLineCount: 1 },
    ],
    [
      'counts a second line with the same text',
      { 'a.js': ['x'] },
      { 'a.js': ['x', 'x'] },
      { named: ['a.js:2'], newLineCount: 1 },
    ],
    [
      'names both if it cannot tell the added line from an edited one',
      { 'a.js': ['x'] },
      { 'a.js': ['edited', 'new'] },
      { named: ['a.js:1', 'a.js:2'], newLineCount: 1, isAmbiguous: true },
    ],
    ['says what is left of an entry', { 'a.js': ['x', 'y'] }, { 'a.js': ['y'] }, { left: [['a.js', 1]] }],
    ['follows a line out of a file that is gone', { 'a.js': ['x'] }, { 'b.js': ['x'] }, {}],
    [
      'gives a moved line its own allowance before an edited line takes one',
      { 'a.js': ['x'], 'b.js': ['y'] },
      { 'b.js': ['x', 'edited'] },
      {},
    ],
    [
      'does not follow a copy',
      { 'a.js': ['x'] },
      { 'a.js': ['x'], 'b.js': ['x'] },
      { named: ['b.js:1'], newLineCount: 1 },
    ],
    [
      'follows an edited line to any file of its package',
      { 'node_modules/p/a.js': ['x'] },
      { 'node_modules/p/b.js': ['y'] },
      {},
    ],
    [
      'does not follow a line to another package',
      { 'node_modules/p/a.js': ['x'] },
      { 'node_modules/q/a.js': ['x'] },
      { named: ['node_modules/q/a.js:1'], newLineCount: 1, left: [['node_modules/p/a.js', 0]] },
    ],
  ]) {
    it(title, () => assert.deepEqual(compare(before, after), { ...PASSES, ...expected }));
  }

  it('never accepts more lines than the baseline has, and accepts any run that it was written from', () => {
    const lines = fc.array(fc.constantFrom('x', 'y', 'z'), { minLength: 1, maxLength: 4 });
    const files = fc.dictionary(fc.constantFrom('a.js', 'b.js', 'node_modules/p/a.js', 'node_modules/p/b.js'), lines);
    const countOf = (run) => Object.values(run).flat().length;
    const property = fc.property(files, files, (before, after) => {
      assert.deepEqual(compare(before, before), PASSES);
      assert.ok(countOf(after) - compare(before, after).newLineCount <= countOf(before));
    });
    fc.assert(property, { seed: 20_261_225, numRuns: 150 });
  });
});
