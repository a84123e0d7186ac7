import assert from 'node:assert/strict';
import { assertCode, installTswarn, Project, printed, summaryOf } from '../../support/project';

const run = (lines, files = {}, env = {}) =>
  new Project({ ...files, 'app.js': ["const t = require('tswarn');", ...lines] }).node(['app.js'], { env });

describe('install', () => {
  it('reads the settings, beats them, and sends shown warnings to show', async () => {
    const result = await run(
      [
        "t.install({ filters: 'always:b', show: (warning) => console.log(warning.message, warning.lineno) });",
        "for (const text of 'abc') process.emitWarning(text);",
      ],
      { 'tswarn.json': { filters: ['ignore:a'] } },
      { TSWARN_FILTERS: 'error:b' },
    );
    assert.equal(result.code, 0);
    assert.equal(result.all, 'b 3\nc 3\n');
  });

  it('is undone in any order, twice over, down to the original functions', async () => {
    const result = await run([
      "const state = () => [process.emitWarning, process.emit, require('util').deprecate, process.eventNames().join(), Object.keys(process.env).join()];",
      "const before = state(); const first = t.install({ filters: 'error' }); const second = t.install({ filters: 'ignore:x' });",
      "first(); first(); process.emitWarning('x'); process.emitWarning('y'); second(); second();",
      "console.log(state().every((value, index) => value === before[index])); process.emitWarning('x again');",
    ]);
    assert.equal(printed(result), true);
    assert.deepEqual(result.stderr.match(/Warning: .*/g), ['Warning: y', 'Warning: x again']);
  });

  it('throws a TypeError for a bad option, and changes nothing', async () => {
    const result = await run([
      'const before = process.emitWarning;',
      "const names = [{ filters: ['eror'] }, { format: 'xml' }, { shw() {} }, { baseline: 'missing.json' }].map((options) => { try { t.install(options); } catch (error) { return error.name; } });",
      'console.log(JSON.stringify([...names, process.emitWarning === before]));',
    ]);
    assert.deepEqual(printed(result), ['TypeError', 'TypeError', 'TypeError', 'TypeError', true]);
  });

  it('ends its run when undone, and a failed gate still fails the process', async () => {
    const result = await run(["const undo = t.install({ summary: true, maxWarnings: 0 }); t.warn('inside'); undo();"]);
    assertCode(result, 1);
    assert.match(summaryOf(result), /UserWarning: inside/);
  });
});

describe('several copies', () => {
  it('share one state, one hook and their classes, across ESM, CJS and installs', async () => {
    const project = new Project({
      'node_modules/lib/index.js': "module.exports = require('tswarn');",
      'app.mjs': [
        "import { catchWarnings, UserWarning } from 'tswarn'; import { createRequire } from 'node:module'; import other from 'lib';",
        'const require = createRequire(import.meta.url); const hook = process.emitWarning;',
        "require('./node_modules/lib/node_modules/tswarn/dist/register.js');",
        "const record = catchWarnings(() => [other.warn('a', other.UserWarning), require('tswarn').warn('b')]);",
        'console.log(JSON.stringify([record.findAll(UserWarning).map((warning) => warning.lineno), hook === process.emitWarning]));',
      ],
    });
    installTswarn(project.path('node_modules/lib/node_modules/tswarn'));
    assert.deepEqual(printed(await project.preloaded(['app.mjs'])), [[4, 4], true]);
  });
});
