import assert from 'node:assert/strict';
import {
  assertCode,
  IS_WINDOWS,
  NODE,
  NODE_MAJOR,
  occurrences,
  Project,
  printed,
  runApp,
  summaryOf,
  WARN,
} from '../../support/project';

const COLLECTING = { TSWARN_SUMMARY: '1' };
const LOGGING_PATCH =
  "const { emit } = process; process.emit = function (name) { if (name === 'warning') console.log('logged'); return emit.apply(this, arguments); };";

describe('while warnings are collected', () => {
  it('a listener that is added in the same tick hears', async () => {
    assert.equal(
      (await runApp([WARN, "process.once('warning', ({ code }) => console.log(code));", WARN], COLLECTING)).stdout,
      'X1\n',
    );
  });

  for (const type of ['DeprecationWarning', 'ExperimentalWarning']) {
    for (const env of [COLLECTING, { TSWARN_REPORT: 'r.json' }]) {
      it(`a later patch of emit sees an ${type} once under ${Object.keys(env)}`, async () => {
        const result = await runApp([LOGGING_PATCH, `process.emitWarning('the text', '${type}');`], env);
        assert.equal(result.stdout, 'logged\n');
        assert.equal(occurrences(result.stderr, `${type}: the text`), 1);
      });
    }
  }

  it("a test still finds a warning on its child's stderr, and the run counts it", async () => {
    const app =
      "console.log(require('child_process').spawnSync(process.execPath, ['child.js']).stderr.includes('old call'));";
    const result = await new Project({ 'app.js': app, 'child.js': WARN }).run([]);
    assert.equal(printed(result), true);
    assert.match(summaryOf(result), /child\.js:1/);
  });

  it("a test that reads its worker's stderr only afterwards still finds the warning", async () => {
    const app = [
      `const worker = new (require('worker_threads').Worker)(${JSON.stringify(WARN)}, { eval: true, stderr: true });`,
      "worker.on('exit', () => console.log(String(worker.stderr.read())));",
    ];
    assert.match((await new Project({ 'app.js': app }).run([])).stdout, /old call/);
  });

  it("a test still finds a warning on its worker's stderr", async () => {
    const app =
      "new (require('worker_threads').Worker)('./child.js', { stderr: true }).stderr.toArray().then((all) => console.log(all.join().includes('old call')));";
    assert.equal(printed(await new Project({ 'app.js': app, 'child.js': WARN }).run([])), true);
  });

  it("a runner's worker prints none, even without an adapter", async () => {
    const project = new Project({ 'a.test.js': `require('node:test')('a', () => { ${WARN} });` });
    assert.doesNotMatch((await project.run([], [NODE, '--test', 'a.test.js'])).all, /\(node:\d+\)/);
  });
});

describe("tswarn's own listeners", () => {
  const fill = (count) =>
    `for (let i = 0; i < ${count}; i++) for (const name of ['exit', 'SIGINT', 'deprecation']) process.on(name, () => {});`;

  it('take no program over the limit', async () => assert.equal((await runApp([fill(10)], COLLECTING)).all, ''));

  it('leave a real leak its own count', async () => {
    assert.deepEqual(
      summaryOf(await runApp([fill(11)], COLLECTING))
        .match(/\d+ \w+ listeners/g)
        .sort(),
      ['11 SIGINT listeners', '11 deprecation listeners', '11 exit listeners'],
    );
  });
});

describe('a later patch of EventEmitter.prototype.emit', () => {
  for (const env of [{}, COLLECTING]) {
    it(`sees the events of process under [${Object.keys(env)}]`, async () => {
      const app = [
        "const { prototype } = require('events'); const { emit } = prototype;",
        "prototype.emit = function (name) { if (name === 'job') console.log('seen'); return emit.apply(this, arguments); }; process.emit('job');",
      ];
      assert.equal((await runApp(app, env)).stdout, 'seen\n');
    });
  }
});

describe('the first scope', () => {
  const run = (before, check) =>
    new Project({
      'app.mjs': [
        "import fs, { existsSync } from 'node:fs'; import { emitWarning } from 'node:process'; import { syncBuiltinESMExports } from 'node:module';",
        "import { catchWarnings } from 'tswarn'; const real = fs.existsSync; const stub = () => true;",
        `fs.existsSync = stub; ${before} const { length } = catchWarnings(() => emitWarning('x')); console.log(JSON.stringify([length, ${check}]));`,
      ],
    }).node(['app.mjs']);

  it('puts no stub into named imports', async () =>
    assert.deepEqual(printed(await run('', 'existsSync === real, fs.existsSync === stub')), [1, true, true]));

  it('puts none there from a module that loaded after tswarn', async () => {
    const program = [
      "import { createRequire } from 'node:module'; import { install } from 'tswarn';",
      "const [os, { hostname: real }] = [await import('node:os'), createRequire(import.meta.url)('node:os')];",
      "os.default.hostname = () => 'stub'; install(); console.log(os.hostname === real);",
    ];
    assert.equal((await new Project({ 'app.mjs': program }).node(['app.mjs'])).all, 'true\n');
  });

  it('leaves one there that the program put there', async () => {
    const result = await run('syncBuiltinESMExports();', 'existsSync === stub');
    assert.deepEqual(printed(result), [1, true]);
    assert.equal(result.stderr, '');
  });
});

describe('the NODE_OPTIONS of an --env-file', () => {
  const run = (command) =>
    new Project({
      '.env': 'NODE_OPTIONS=--require ./setup.js',
      'setup.js': 'globalThis.isReady = true;',
      'app.js': ['console.log(globalThis.isReady);', WARN],
    }).run([], command);

  for (const command of [
    [NODE, '--env-file=.env', 'app.js'],
    ...(IS_WINDOWS
      ? []
      : [
          ['sh', '-c', 'node --env-file=.env app.js'],
          ['sh', '-c', 'node --env-file=.e"nv" app.js'],
        ]),
  ]) {
    it(`is kept under ${command.slice(1).join(' ')}`, async () => {
      const result = await run(command);
      assert.equal(printed(result), true);
      assert.match(summaryOf(result), /old call/);
    });
  }

  it('gets a notice where it cannot be', async function () {
    if (IS_WINDOWS) this.skip();
    assert.match(
      (await run(['sh', '-c', '"$0" --env-file=.env app.js', NODE])).stderr,
      /NODE_OPTIONS of \.env has no effect/,
    );
  });
});

describe('node.config.json', () => {
  it("is read for Node's flags", async function () {
    if (NODE_MAJOR < 24) this.skip();
    const project = new Project({ 'node.config.json': { nodeOptions: { 'disable-warning': ['X1'] } }, 'app.js': WARN });
    for (const flag of ['--experimental-default-config-file', '--experimental-config-file=node.config.json']) {
      assertCode(await project.preloaded([flag, 'app.js'], { TSWARN_FILTERS: 'error::X1' }), 0);
    }
  });
});
