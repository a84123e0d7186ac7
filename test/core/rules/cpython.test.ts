// Each case has the outcomes that the `warnings` module of CPython 3.11 gave for the same rules and steps.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fixture, Project, printed } from '../../support/project';

const FILE = fixture('rules/cpython/cases.jsonl');
const cases = readFileSync(FILE, 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

describe("CPython's outcomes", () => {
  it('are matched in all 200 cases', async () => {
    const project = Project.from('rules/cpython');
    // The swallowed errors fail the process, as they should.
    const result = await project.node(['driver.js']);
    assert.equal(result.code, 1);
    const outcomes = printed({ ...result, code: 0 });
    assert.equal(outcomes.length, 200);
    for (const [index, { rules, steps }] of cases.entries()) {
      assert.deepEqual(
        outcomes[index],
        steps.map((step) => step[4]),
        `case ${index + 1}: ${rules}`,
      );
    }
  });
});
