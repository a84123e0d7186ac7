import assert from 'node:assert/strict';
import { assertCode, Project, printed, runApp, summaryOf } from '../../support/project';

// `npm run bench` measures the heap under a million. These need only cross the bounds.
const flood = (count, code) =>
  `for (let i = 0; i < ${count}; i++) process.emitWarning('word ' + String(i).replace(/./g, (digit) => 'ghijklmnop'[digit]), 'A', ${code});`;

describe('a flood', () => {
  it('is folded past the bound, with totals and maxWarnings still right', async () => {
    const project = new Project({ 'app.js': flood(12_000) });
    const result = await project.tswarn([
      'run',
      '--max-warnings',
      '11999',
      '--report',
      'r.json',
      process.execPath,
      'app.js',
    ]);
    assertCode(result, 1);
    assert.match(
      summaryOf(result),
      /app\.js:1: A: 2000 more warnings.*12000 warnings in 10000 groups; 2000 of them .* folded/s,
    );
    assertCode(await project.tswarn(['report', '--max-warnings', '12000', 'r.json']), 0);
    const update = await project.tswarn(['report', '--baseline', 'b.json', '--update-baseline', 'r.json']);
    assert.equal(update.code, 1);
    assert.equal(project.has('b.json'), false);
  });

  it('does not hide a new line from the baseline', async () => {
    const project = new Project({ 'app.js': flood(11_000, "'CODE'") });
    const env = { TSWARN_BASELINE: 'b.json', TSWARN_SUMMARY: '1' };
    assertCode(await project.preloaded(['app.js'], { ...env, TSWARN_UPDATE_BASELINE: '1' }), 0);
    const result = await project
      .write({ 'app.js': [flood(11_000, "'CODE'"), flood(1, "'CODE'")] })
      .preloaded(['app.js'], env);
    assertCode(result, 1);
    assert.match(result.stderr, /1 new warning.*\n {2}app\.js:2/);
  });

  it("keeps a child's file bounded, and its count exact", async () => {
    const app = [
      "(async () => { for (let i = 0; i < 5000; i++) await process.emitWarning('x'.repeat(1000));",
      "const fs = require('fs'); const { folder } = JSON.parse(process.env.TSWARN_INHERITED).run;",
      "console.log(fs.statSync(folder + '/' + fs.readdirSync(folder).find((name) => name.endsWith('.jsonl'))).size); })();",
    ];
    const result = await new Project({ 'app.js': app }).tswarn(['run', process.execPath, 'app.js']);
    assert.ok(printed(result) < 4 * 2 ** 20);
    assert.match(summaryOf(result), /5000 warnings in 1 group/);
  });

  it('makes repeats show again only past the bound', async () => {
    const count = (distinct) =>
      `{ let shown = 0; const undo = install({ filters: 'once', show: () => shown++ }); ${flood(distinct)} ${flood(1)} undo(); counts.push(shown); }`;
    const app = [
      "const { install } = require('tswarn'); const counts = [];",
      count(10_000),
      count(10_001),
      'console.log(JSON.stringify(counts));',
    ];
    assert.deepEqual(printed(await runApp(app)), [10_000, 10_002]);
  });
});

describe('a class that has warned', () => {
  it('can still be collected', async () => {
    const app = [
      "const { catchWarnings, warn, UserWarning } = require('tswarn');",
      "const reference = new WeakRef(catchWarnings(() => warn('x', class extends UserWarning {}))[0].category);",
      "catchWarnings(() => warn('y')); setImmediate(() => { gc(); console.log(reference.deref() === undefined); });",
    ];
    assert.equal(printed(await runApp(app, {}, ['--expose-gc'])), true);
  });
});

describe('a closed scope', () => {
  it('keeps nothing alive, though a timer holds on to it', async () => {
    const app = [
      "const { warn, warns } = require('tswarn'); const references = []; const hold = () => { setInterval(Date.now, 1e6).unref(); };",
      '(() => { const when = () => false;',
      "  const record = warns({ filters: { action: 'ignore', when } }, () => { hold(); warn('x'); });",
      '  references.push(...[record, record[0], when].map((value) => new WeakRef(value))); })();',
      'setImmediate(() => { gc(); console.log(JSON.stringify(references.map((reference) => reference.deref() === undefined))); });',
    ];
    assert.deepEqual(printed(await runApp(app, {}, ['--expose-gc'])), [true, true, true]);
  });
});
