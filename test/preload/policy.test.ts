import assert from 'node:assert/strict';
import { assertCode, occurrences, Project, printed, REPOSITORY, runApp } from '../support/project';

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
    assert.deepEqual([code, stdout], [1, '']);
    assert.match(stderr, /Warning: other.*DeprecationWarning: Buffer\(\).*app\.js:2:1/s);
    assert.doesNotMatch(stderr, /caught|core\.js/);
  });

  it('silences one code and shows the rest', async () => {
    const { code, stderr } = await run('ignore::DEP0005');
    assert.deepEqual([code, /Buffer/.test(stderr), /Warning: other/.test(stderr)], [0, false, true]);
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
    assert.deepEqual([result.code, result.all], [0, '']);
  });

  it('still fails the process when warns() holds it back for another error', async () => {
    const app = [
      "const { warn, warns } = require('tswarn');",
      "try { warns({ match: 'a' }, () => { warn('a'); warn('b'); throw 1; }); } catch {}",
    ];
    assertCode(await runApp(app, ERROR), 1);
  });
});

describe('every way in', () => {
  const app = [
    "import { emitWarning } from 'node:process'; import { subscribe } from 'node:diagnostics_channel';",
    "const seen = []; subscribe('tswarn:warning', ({ warning, outcome }) => seen.push(warning.message + ' ' + outcome));",
    "process.on('warning', ({ message }) => seen.push(message + ' heard'));",
    "emitWarning('named'); saved('saved'); process.emit('warning', new Error('direct'));",
    "process.on('exit', () => console.log(JSON.stringify(seen.sort())));",
  ];
  const run = (filters) =>
    new Project({ 'app.mjs': app, 'save.js': 'globalThis.saved = process.emitWarning;' }).node(
      ['--require', './save.js', '--import', 'tswarn/register', 'app.mjs'],
      { env: { TSWARN_FILTERS: filters } },
    );

  for (const filters of ['', 'once']) {
    it(`is handled exactly once under the rules "${filters}"`, async () => {
      const result = await run(filters);
      assert.deepEqual(printed(result), [
        'direct heard',
        'direct shown',
        'named heard',
        'named shown',
        'saved heard',
        'saved shown',
      ]);
      assert.equal(occurrences(result.stderr, '(node:'), 3);
    });
  }

  it('reaches no listener when ignored', async () => {
    assert.deepEqual(printed(await run('ignore')), ['direct ignored', 'named ignored', 'saved ignored']);
  });

  it('leaves a warning from before a rule to Node', async () => {
    const project = new Project({
      'app.js': "process.emitWarning('early'); require('tswarn').filterWarnings('error');",
    });
    const result = await project.node(['app.js']);
    assertCode(result, 0);
    assert.match(result.stderr, /Warning: early/);
  });
});

describe('depd', () => {
  const call = "require('express')().del('/', () => {});";
  const listen = "process.on('deprecation', (error) => console.log(error.namespace));";

  it('prints as it would by itself when shown', async () => {
    const { stderr } = await runApp([call], { TSWARN_FILTERS: 'always' });
    assert.match(stderr, /^\w{3}, .* GMT express deprecated app\.del: Use app\.delete instead at app\.js:1:22\n$/);
  });

  it("goes to the program's listeners instead, unless ignored", async () => {
    assert.equal((await runApp([listen, call], { TSWARN_FILTERS: 'always' })).all, 'express\n');
    assert.equal((await runApp([listen, call], { TSWARN_FILTERS: 'ignore' })).all, '');
  });

  it('honours NO_DEPRECATION and --no-deprecation', async () => {
    assert.equal((await runApp([call], { ...ERROR, NO_DEPRECATION: 'other, Express' })).all, '');
    assert.equal((await runApp([call], ERROR, ['--no-deprecation'])).all, '');
  });
});

describe("Node's flags", () => {
  const head = "const t = require('tswarn'); class Mine extends t.DeprecationWarning {}";

  for (const [title, flags, env, source, code, stderr] of [
    [
      '--disable-warning beats a start-up rule',
      ['--disable-warning=X1'],
      ERROR,
      "process.emitWarning('x', 'A', 'X1')",
      0,
      /^$/,
    ],
    [
      'a rule in code beats --no-deprecation',
      ['--no-deprecation'],
      {},
      "t.filterWarnings('error'); t.warn('x', Mine)",
      1,
      /Mine: x/,
    ],
    [
      'a rule beats --throw-deprecation',
      ['--throw-deprecation'],
      { TSWARN_FILTERS: 'always' },
      'new Buffer(1)',
      0,
      /DEP0005/,
    ],
    ['--no-warnings leaves rules working', ['--no-warnings'], ERROR, "process.emitWarning('x')", 1, /Warning: x/],
    ['--no-deprecation covers subclasses from warn()', ['--no-deprecation'], {}, "t.warn('x', Mine)", 0, /^$/],
    [
      '--no-deprecation covers no others',
      ['--no-deprecation'],
      ERROR,
      "process.emitWarning(new Mine('x'))",
      1,
      /Mine: x/,
    ],
    [
      '--disable-warning covers subclasses from warn()',
      ['--disable-warning=DeprecationWarning'],
      {},
      "t.warn('x', Mine)",
      0,
      /^$/,
    ],
    [
      '--throw-deprecation covers subclasses from warn()',
      ['--throw-deprecation'],
      {},
      "t.warn('x', Mine)",
      1,
      /Mine: x/,
    ],
    [
      '--trace-deprecation covers subclasses from warn()',
      ['--trace-deprecation'],
      {},
      "t.warn('x', Mine)",
      0,
      /Mine: x\n +at .*app\.js:2/,
    ],
    ['a pending deprecation is hidden', [], {}, "t.warn('x', t.PendingDeprecationWarning)", 0, /^$/],
    [
      '--pending-deprecation shows it',
      ['--pending-deprecation'],
      {},
      "t.warn('x', t.PendingDeprecationWarning)",
      0,
      /Warning: x/,
    ],
    [
      'warn() falls back to default',
      [],
      {},
      "for (const _ of 'ab') t.warn('x')",
      0,
      /^[^\n]*UserWarning: x\n\(Use[^\n]*\n$/,
    ],
  ]) {
    it(title, async () => {
      const result = await runApp([head, source], env, flags);
      assertCode(result, code);
      assert.match(result.stderr, stderr);
    });
  }
});
