import assert from 'node:assert/strict';
import { assertCode, Project, REPOSITORY, runApp } from '../../support/project';

const ERROR = { TSWARN_FILTERS: 'error' };

describe('--import ./register in the checkout', () => {
  const run = (filters) => {
    const project = new Project({
      'app.js': ["process.emitWarning('other');", 'new Buffer(1);', "console.log('after');"],
    });
    const args = ['--import', './register', project.path('app.js')];
    return project.node(args, { env: { TSWARN_FILTERS: filters }, cwd: REPOSITORY });
  };

  it('fails at the line, after printing the warnings that were waiting', async () => {
    const { code, stdout, stderr } = await run('error::DeprecationWarning');
    assert.equal(code, 1);
    assert.equal(stdout, '');
    assert.match(stderr, /Warning: other.*DeprecationWarning: Buffer\(\).*app\.js:2:1/s);
    assert.doesNotMatch(stderr, /caught|core\.js/);
  });

  it('silences one code and shows the rest', async () => {
    const { code, stderr } = await run('ignore::DEP0005');
    assert.equal(code, 0);
    assert.doesNotMatch(stderr, /Buffer/);
    assert.match(stderr, /Warning: other/);
  });
});

describe('an error rule from start-up', () => {
  const swallow = "try { process.emitWarning('hidden'); } catch {}";

  for (const [title, lines, code] of [
    ['a catch', [swallow], 1],
    ['process.exit(0)', [swallow, 'process.exit(0);'], 1],
    ['an exit listener that resets the code', [swallow, "process.on('exit', () => { process.exitCode = 0; });"], 1],
    ['an exit listener that exits', [swallow, "process.on('exit', () => process.exit(0));"], 1],
    ['an uncaughtException handler', ["process.on('uncaughtException', () => {}); process.emitWarning('hidden');"], 1],
    [
      'a worker',
      ["if (require('worker_threads').isMainThread) new (require('worker_threads').Worker)(__filename); else", swallow],
      1,
    ],
    ['another exit code', [swallow, 'process.exitCode = 3;'], 3],
  ]) {
    it(`is named at exit despite ${title}`, async () => {
      const result = await runApp(lines, ERROR);
      assertCode(result, code);
      assert.match(result.stderr, /app\.js:\d: Warning: hidden \(rule "error" in TSWARN_FILTERS\)/);
    });
  }

  it('is an uncaught exception when no code of the program is on the stack', async () => {
    const result = await runApp(
      [
        'process.on("unhandledRejection", (_, promise) => setImmediate(() => promise.catch(() => {}))); Promise.reject(1);',
      ],
      ERROR,
    );
    assertCode(result, 1);
    assert.match(result.stderr, /^PromiseRejectionHandledWarning/m);
  });

  it('differs from one set in code, which can be caught', async () => {
    const result = await runApp(["require('tswarn').filterWarnings('error');", swallow]);
    assert.equal(result.code, 0);
    assert.equal(result.all, '');
  });

  it('still fails the process when warns() holds it back for another error', async () => {
    const app = [
      "const { warn, warns } = require('tswarn');",
      "try { warns({ match: 'a' }, () => { warn('a'); warn('b'); throw 1; }); } catch {}",
    ];
    assertCode(await runApp(app, ERROR), 1);
  });
});
