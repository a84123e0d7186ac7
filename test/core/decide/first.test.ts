import assert from 'node:assert/strict';
import { occurrences, Project, packageFiles, printed, runApp } from '../../support/project';

const FIRST = { TSWARN_FILTERS: 'first' };
const shown = ({ stderr }) => stderr.match(/(?<=Warning: ).*/g);

describe('the action first', () => {
  it('shows one warning for each class, code and line, whatever its text', async () => {
    const result = await runApp(
      [
        "for (const [type, code] of [['Warning'], ['Warning', 'A'], ['OtherWarning', 'A']])",
        "  for (let i = 0; i < 5; i++) process.emitWarning([type, code, i].join(' '), type, code);",
        "process.emitWarning('next line');",
      ],
      FIRST,
    );
    assert.deepEqual(shown(result), ['Warning  0', 'Warning A 0', 'OtherWarning A 0', 'next line']);
  });

  it('goes by the blamed line, and not by the line of a package that raises them all', async () => {
    const project = new Project({
      ...packageFiles('lib', "module.exports = (text) => process.emitWarning(text, 'DeprecationWarning');"),
      'app.js': [
        "const lib = require('lib');",
        "for (const i of [1, 2, 3]) lib('a' + i);",
        "for (const i of [1, 2, 3]) lib('b' + i);",
      ],
    });
    assert.deepEqual(shown(await project.preloaded(['app.js'], FIRST)), ['a1', 'b1']);
  });

  it('holds no more memory as a flood goes on', async () => {
    const result = await runApp(
      [
        'let id = 0;',
        "const flood = () => { for (let i = 0; i < 50000; i++) process.emitWarning('request ' + id++ + ' was slow'); };",
        'const heap = () => (gc(), process.memoryUsage().heapUsed);',
        'flood(); const before = heap(); flood(); flood(); console.log(heap() - before);',
      ],
      FIRST,
      ['--expose-gc'],
    );
    assert.ok(printed(result) < 300_000, result.stdout);
    assert.equal(occurrences(result.stderr, 'was slow'), 1);
  });
});

it('a warning as JSON has its time and its process', async () => {
  const start = Date.now();
  const result = await runApp("console.log(process.pid); process.emitWarning('old');", { TSWARN_FORMAT: 'json' });
  const { time, pid } = JSON.parse(result.stderr);
  assert.equal(pid, printed(result));
  assert.equal(new Date(time).toISOString(), time);
  assert.ok(Date.parse(time) >= start && Date.parse(time) <= Date.now());
});
