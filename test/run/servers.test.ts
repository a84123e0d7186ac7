import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { IS_WINDOWS, NODE, Project, printed, runApp, summaryOf, WARN } from '../support/project';

const HEAP = 'gc(); console.log(process.memoryUsage().heapUsed / 2 ** 20);';

describe('a server', () => {
  for (const env of [{ TSWARN_REPORT: 'r.json' }, { TSWARN_FILTERS: 'once' }]) {
    it(`keeps no text that a message was cut from under ${Object.keys(env)}`, async () => {
      const app = [
        "for (let id = 0; id < 60; id++) { const body = JSON.stringify({ id, text: 'a'.repeat(1e6) });",
        '  process.emitWarning(body.slice(0, 40), { code: body.slice(0, 20), detail: body.slice(0, 80) }); }',
        `setImmediate(() => { ${HEAP} });`,
      ];
      assert.ok(printed(await runApp(app, env, ['--no-warnings', '--expose-gc'])) < 20);
    });
  }

  it('keeps no chain of the jobs that started each other', async () => {
    const app = [
      "let left = 200_000; (function job() { require('tswarn').withFilters('ignore::X1', async () => {",
      `  if (--left > 0) setImmediate(job); else { ${HEAP} } await new Promise(setImmediate); await new Promise(setImmediate); }); })();`,
    ];
    assert.ok(printed(await runApp(app, {}, ['--expose-gc'])) < 12);
  });

  it('keeps no file of a finished worker, and all its warnings', async () => {
    assert.match(
      summaryOf(await Project.from('servers/jobs').preloaded(['app.js'], { TSWARN_SUMMARY: '1' })),
      /3 warnings in 1 group/,
    );
  });

  it('goes on while nobody reads its JSON lines', async function () {
    if (IS_WINDOWS) this.skip(); // There, Node itself waits for the reader of a pipe.
    const project = new Project({
      'app.js':
        "for (let i = 0; i < 4000; i++) process.emitWarning('x'.repeat(500)); setImmediate(console.log, 'alive');",
    });
    const child = spawn(NODE, ['--require', 'tswarn/register', 'app.js'], {
      cwd: project.root,
      env: { TSWARN_FORMAT: 'json' },
    });
    assert.equal(String(await once(child.stdout, 'data')), 'alive\n');
    child.kill('SIGKILL');
  });

  it('reads a source file once for a warning that keeps coming', async () => {
    const spy =
      "const fs = require('fs'); const { readFileSync } = fs; globalThis.reads = 0; fs.readFileSync = (file, ...rest) => { reads += String(file).endsWith('app.js'); return readFileSync(file, ...rest); };";
    const project = new Project({
      'spy.js': spy,
      'app.js': `reads = 0; for (let i = 0; i < 5; i++) ${WARN} console.log(reads);`,
    });
    assert.equal(
      printed(
        await project.node(['-r', './spy.js', '-r', 'tswarn/register', 'app.js'], { env: { TSWARN_FORMAT: 'pretty' } }),
      ),
      1,
    );
  });
});
