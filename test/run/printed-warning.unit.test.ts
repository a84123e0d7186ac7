import assert from 'node:assert/strict';
import { PrintedWarnings } from '../../src/run/output/printed-warning';

const HINT = '(Use `node --trace-warnings ...` to show where the warning was created)';
const OLD = [7, 'Warning', undefined, 'old'];

function found(lines, isStderrAlone) {
  const warnings = [];
  const reader = new PrintedWarnings((warning) => warnings.push(Object.values(warning)));
  for (const line of lines()) reader.read(line, isStderrAlone);
  return warnings;
}

describe('a line at the margin of stderr', () => {
  for (const [line, expected] of [
    ['(node:12) [DEP0005] DeprecationWarning: Buffer(): old', [12, 'DeprecationWarning', 'DEP0005', 'Buffer(): old']],
    ['(node:7) My Warning: text', [7, 'My Warning', undefined, 'text']],
    ['(node:7) Warning', [7, 'Warning', undefined, '']],
    [
      'Wed, 23 Dec 2020 05:00:00 GMT lib deprecated go at once at a b.js:1:2',
      [undefined, 'DeprecationWarning', undefined, 'go at once'],
    ],
    ['    at run (node:internal/main:1:2)'],
    [HINT],
  ]) {
    it(`${line} is ${expected ? 'a' : 'no'} warning`, () =>
      assert.deepEqual(
        found(() => [line], true),
        expected ? [expected] : [],
      ));
  }
});

describe('a warning behind other text', () => {
  for (const [title, lines, expected] of [
    ["counts with Node's hint", ['....web:test: (node:7) Warning: old', `web:test: ${HINT}`], [OLD]],
    ['counts with a detail before the hint', ['# (node:7) Warning: old', '# more', `# ${HINT}`], [OLD]],
    ['counts with a stack', ['[0] (node:7) Warning: old', '[0]     at run (/a b.js:1:2)'], [OLD]],
    ['counts once its process is known', ['a: (node:7) Warning: old', HINT, 'a: (node:7) Warning: old'], [OLD, OLD]],
    ['is a quotation without either', ['ok (node:7) Warning: old', 'ok another'], []],
    ['is not borne out by a later stack', ['ok (node:7) Warning: old', 'Error: x', '    at run (/a.js:1:2)'], []],
    ["is not borne out by another's hint", ['ok (node:8) Warning: quoted', '(node:7) Warning: old', HINT], [OLD]],
    ["is a quotation with depd's time long past", ['ok Wed, 23 Dec 2020 05:00:00 GMT lib deprecated old'], []],
  ]) {
    it(title, () =>
      assert.deepEqual(
        found(() => lines, false),
        expected,
      ),
    );
  }

  it("counts with depd's time within the run", () =>
    assert.equal(found(() => [`a: ${new Date().toUTCString()} lib deprecated old`], false).length, 1));
});
