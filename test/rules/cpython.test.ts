// Each case has the outcomes that the `warnings` module of CPython 3.11 gave for the same rules and steps.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Project, printed } from '../support/project';

const FILE = join(__dirname, '../cases/cpython-filters.jsonl');
const cases = readFileSync(FILE, 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

const EMITTER = [
  'exports[1] = (text, type) => process.emitWarning(text, type);',
  'exports[2] = (text, type) => process.emitWarning(text, type);',
];

const DRIVER = `
const { install } = require('tswarn');
const cases = require('./cases.json');
console.log(JSON.stringify(cases.map(({ mode, rules, steps }) => {
  let outcome;
  process.env.TSWARN_FILTERS = mode === 'literal' ? rules.join(',') : '';
  const undo = install({
    filters: mode === 'regex' ? rules : [],
    categories: { LegacyWarning: 'DeprecationWarning', NoisyWarning: 'UserWarning' },
    show: () => { outcome = 'shown'; },
  });
  const outcomes = steps.map(([file, line, type, text]) => {
    outcome = 'hidden';
    try { require('./' + file)[line](text, type); } catch { outcome = 'thrown'; }
    return outcome;
  });
  undo();
  return outcomes;
})));`;

describe("CPython's outcomes", () => {
  it('are matched in all 200 cases', async () => {
    const project = new Project({
      'a.js': EMITTER,
      'b.js': EMITTER,
      'cases.json': JSON.stringify(cases),
      'driver.js': DRIVER,
    });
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
