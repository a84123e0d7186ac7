import assert from 'node:assert/strict';
import { Project, printed, runApp } from '../../support/project';

describe('a failed assertion', () => {
  it('says where a once-only warning went, and when Node hides one', async () => {
    const attempt = (code, call) =>
      `try { warns('${code}', () => ${call}); } catch (error) { console.log(error.message); }`;
    const { stdout } = await runApp([
      "const { warns } = require('tswarn'); new Buffer(1);",
      "const once = require('process-warning').createWarning({ name: 'W', code: 'PW1', message: 'm' }); once();",
      attempt('DEP0005', 'new Buffer(1)'),
      attempt('PW1', 'once()'),
      attempt('DEP0111', "process.binding('uv')"),
    ]);
    assert.match(stdout, /Node emits DEP0005 once per process, and already did so at app\.js:1/);
    assert.match(stdout, /process-warning emits PW1 once per process, and already did so at app\.js:2/);
    assert.match(stdout, /Node hides DEP0111 here without --pending-deprecation/);
  });
});

describe('a recorder', () => {
  it('gives up its warnings at exit when its block was never closed', async () => {
    const app = ["require('tswarn').catchWarnings();", "process.emitWarning('gone');"];
    assert.match((await runApp(app)).stderr, /catchWarnings\(\) block was never closed.*Warning: gone/s);
    assert.equal((await runApp(app, { TSWARN_FILTERS: 'error' })).code, 1);
  });

  it('works with no preload, also through a reference saved earlier', async () => {
    const app = [
      'const saved = process.emitWarning;',
      "const { catchWarnings } = require('tswarn');",
      'const names = catchWarnings(() => clearTimeout(setTimeout(() => {}, 2 ** 31))).list.map((warning) => warning.name);',
      "catchWarnings(async () => saved('saved')).then(([{ message }]) => console.log(JSON.stringify([names, message])));",
    ];
    const result = await new Project({ 'app.js': app }).node(['app.js']);
    assert.deepEqual(printed(result), [['TimeoutOverflowWarning'], 'saved']);
    assert.equal(result.stderr, '');
  });
});
