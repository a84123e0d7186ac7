import assert from 'node:assert/strict';
import { mkdirSync, readdirSync } from 'node:fs';
import { assertCode, IS_WINDOWS, occurrences, Project, skipUnderWine, summaryOf } from '../support/project';
import { projectFor, RUNNERS } from '../support/runners';

const NODE = process.execPath;
const run = (lines, flags = [], options = {}) =>
  new Project({ 'app.js': lines }).tswarn(['run', ...flags, '--', NODE, 'app.js'], options);

describe('tswarn run', () => {
  it('lists every warning of an app, its child and its worker once, with the package and the line', async () => {
    const project = new Project({
      'app.js': [
        "require('express')().del('/', () => {});",
        "require('child_process').execFileSync(process.execPath, ['child.js'], { cwd: 'sub', stdio: 'inherit' });",
        "new (require('worker_threads').Worker)('./worker.mjs');",
      ],
      'sub/child.js': "require('fastify')({ ignoreTrailingSlash: true });",
      'worker.mjs': ["import webpack from 'webpack';", 'webpack.JavascriptModulesPlugin;'],
    });
    const result = await project.tswarn(['run', '--', NODE, 'app.js']);
    assertCode(result, 0);
    const listed = [...summaryOf(result).matchAll(/^ {2}(\S+): .*raised by (\w+)@\d/gm)].map(
      ([, place, name]) => `${place} ${name}`,
    );
    assert.deepEqual(listed, ['app.js:1 express', 'sub/child.js:1 fastify', 'worker.mjs:2 webpack']);
    assert.match(result.stderr, /^\n=.*3 warnings in 3 groups\ntswarn: watched 2 processes\.\n$/s);
  });

  it("keeps NODE_OPTIONS, and passes on stdin, the command's flags and its exit code", async () => {
    const project = new Project({
      'app.js':
        "console.log(require('fs').readFileSync(0, 'utf8'), process.traceDeprecation, process.argv[2]); process.exit(3);",
    });
    const options = { input: 'typed', env: { NODE_OPTIONS: '--trace-deprecation' } };
    const { code, all } = await project.tswarn(['run', '--max-warnings', '0', NODE, 'app.js', '--help'], options);
    assert.equal(code, 3);
    assert.equal(all, 'typed true --help\ntswarn: watched 1 process, and found no warnings.\n');
  });

  for (const [title, command, code] of [
    ['lies beneath a file', './package.json/x', 127],
    ['has a name that is too long', `./${'x'.repeat(5000)}`, 126],
  ]) {
    it(`gives a message and exit code ${code} for a command that ${title}`, async function () {
      skipUnderWine(this, 'its cmd has an exit code of its own for a missing command');
      const result = await new Project().run([], [command]);
      assertCode(result, code);
      assert.match(result.stderr, /^tswarn: cannot run .*\n.*\n.*\n$/);
    });
  }

  it('applies -W above the environment, as literal text', async () => {
    const result = await run(["for (const text of ['a.c', 'abc']) process.emitWarning(text);"], ['-W', 'always:a.c'], {
      env: { TSWARN_FILTERS: 'ignore' },
    });
    assert.match(summaryOf(result), /Warning: a\.c.*1 warning in/s);
  });

  it('prints as it happens too with --format, and nothing with --no-summary', async () => {
    assert.match(
      (await run(["process.emitWarning('x');"], ['--format', 'json'])).stderr,
      /^\{"name":"Warning".*1 warning in/s,
    );
    assert.equal((await run(["process.emitWarning('x');"], ['--no-summary'])).stderr, '');
  });

  const flood = "for (let i = 0; i < 3; i++) process.emitWarning('again'); process.emitWarning('once');";
  for (const [title, ending, code, total] of [
    ['process.exit()', 'process.exit();', 0, '4 warnings'],
    ['a crash', "throw new Error('crash');", 1, '4 warnings'],
    ['an exit listener', "process.on('exit', () => process.emitWarning('once'));", 0, '5 warnings'],
    [
      'SIGKILL',
      "process.emitWarning('again'); process.kill(process.pid, 'SIGKILL');",
      IS_WINDOWS ? 1 : 137,
      '\\d warnings',
    ],
  ]) {
    it(`keeps what was collected through ${title}`, async () => {
      const result = await run([flood + ending]);
      assertCode(result, code);
      assert.match(summaryOf(result), new RegExp(`again.*once.*${total} in 2 groups`, 's'));
    });
  }

  // Windows has no signals to pass on.
  for (const [signal, code, isToGroup] of IS_WINDOWS
    ? []
    : [
        ['SIGINT', 130, true],
        ['SIGINT', 130, false],
        ['SIGTERM', 143, false],
      ]) {
    it(`sums up, cleans up and keeps the baseline after ${signal} to ${isToGroup ? 'the group' : 'itself'}`, async () => {
      const project = new Project({
        'app.js': [flood, "setImmediate(() => console.log('ready')); setTimeout(() => {}, 60_000);"],
      });
      mkdirSync(project.path('tmp'));
      const args = [
        'node_modules/tswarn/dist/cli.js',
        'run',
        '--baseline',
        'b.json',
        '--update-baseline',
        NODE,
        'app.js',
      ];
      const { child, ended, waitFor } = project.start(NODE, args, {
        detached: true,
        env: { TMPDIR: project.path('tmp') },
      });
      await waitFor(/ready/);
      process.kill(isToGroup ? -child.pid : child.pid, signal);
      const result = await ended;
      assertCode(result, code);
      assert.match(summaryOf(result), /4 warnings in 2 groups/);
      assert.equal(project.has('b.json'), false);
      assert.deepEqual(readdirSync(project.path('tmp')), []);
    });
  }

  it('lets a process that outlives the run print for itself', async () => {
    const project = new Project({
      'app.js':
        "require('child_process').fork('daemon.js', { detached: true, stdio: ['ignore', 'ignore', 2, 'ipc'] }).on('message', () => process.exit());",
      'daemon.js': [
        "process.emitWarning('early'); process.send(1); const { folder } = JSON.parse(process.env.TSWARN_INHERITED).run;",
        "const timer = setInterval(() => { if (!require('fs').existsSync(folder)) { clearInterval(timer); process.emitWarning('late'); } }, 10);",
      ],
    });
    assert.match(
      (await project.tswarn(['run', NODE, 'app.js'])).stderr,
      /early.*1 warning in.*\(node:\d+\) Warning: late/s,
    );
  });

  for (const name of ['mocha --parallel', 'node:test', 'Vitest', 'Jest']) {
    it(`gives one summary above the adapter for ${name}`, async () => {
      const project = projectFor(name, { 'test/a.test.js': ["it('warns', () => { warn('noise'); });"] });
      const result = await project.tswarn(['run', '--', NODE, ...RUNNERS[name].args]);
      assertCode(result, 0);
      assert.match(summaryOf(result), /^test\/a\.test\.js > warns\n.*noise.*\n1 warning in 1 group$/s);
    });
  }

  it('gives one summary and a whole report inside another run', async () => {
    const project = new Project({ 'app.js': "process.emitWarning('x');", 'tswarn.json': { report: 'r.json' } });
    const inner = [NODE, 'node_modules/tswarn/dist/cli.js', 'run', NODE, 'app.js'];
    for (const outer of [
      ['--require', 'tswarn/register'],
      [inner[1], 'run', NODE],
    ]) {
      assert.match(summaryOf(await project.node([...outer, ...inner.slice(1)])), /1 warning in/);
      assert.equal(project.json('r.json').warnings[0].count, 1);
    }
  });

  it('fails for an error that a child swallowed, even when its parent ignores the exit code', async () => {
    const child = "try { process.emitWarning('hidden') } catch {}";
    const result = await run(
      [`console.log(require('child_process').spawnSync(process.execPath, ['-e', "${child}"]).status);`],
      ['-W', 'error'],
    );
    assert.equal(result.code, 1);
    assert.equal(result.stdout, '1\n');
    assert.equal(occurrences(result.stderr, 'Warning: hidden'), 1);
  });
});
