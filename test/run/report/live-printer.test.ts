import assert from 'node:assert/strict';
import { Project, runApp, summaryOf } from '../../support/project';

describe('formats', () => {
  const app = [
    "process.on('warning', () => console.log('heard'));",
    "process.emitWarning('two\\nlines', { code: 'X1', detail: 'more' });",
  ];

  it('pretty gives the blame and the source line, and listeners still hear', async () => {
    const { stdout, stderr } = await runApp(app, { TSWARN_FORMAT: 'pretty' });
    assert.equal(stdout, 'heard\n');
    assert.equal(stderr, `app.js:2: Warning [X1]: two\n  | lines\n  ${app[1]}\n  | more\n`);
  });

  it('json gives one line each', async () => {
    const { stderr } = await runApp(app, { TSWARN_FORMAT: 'json' });
    const place = { filename: 'app.js', lineno: 2 };
    const { time, pid, ...fields } = JSON.parse(stderr);
    assert.deepEqual(fields, {
      name: 'Warning',
      code: 'X1',
      message: 'two\nlines',
      detail: 'more',
      ...place,
      blame: place,
      caller: place,
    });
  });

  it("follow Node's flags", async () => {
    const env = { TSWARN_FORMAT: 'pretty' };
    assert.equal((await runApp(app, env, ['--no-warnings'])).stderr, '');
    assert.match((await runApp(app, env, ['--trace-warnings'])).stderr, /\n {4}at .*app\.js:2/);
    const project = new Project({ 'app.js': app });
    assert.equal((await project.preloaded(['--redirect-warnings=log.txt', 'app.js'], env)).stderr, '');
    assert.match(project.read('log.txt'), /^app\.js:2: Warning/);
  });

  it('use colour as the variables say, without warning about them', async () => {
    const run = (env) => runApp(app, { TSWARN_SUMMARY: '1', ...env });
    assert.ok((await run({ FORCE_COLOR: '1', NO_COLOR: '1' })).stderr.includes('\x1b[36mapp.js:2'));
    assert.match(summaryOf(await run({ FORCE_COLOR: '0' })), /^ {2}app\.js:2: /);
  });
});
