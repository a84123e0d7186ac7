import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { itIsWatched, ZERO } from '../../support/gate';
import {
  assertCode,
  assertOutcome,
  IS_WINDOWS,
  NODE,
  NODE_MAJOR,
  Project,
  printed,
  runApp,
  summaryOf,
  WARN,
} from '../../support/project';

const CLEAN_TMP =
  "for (const name of require('fs').readdirSync('tmp')) require('fs').rmSync('tmp/' + name, { recursive: true });";
const PERMISSION = NODE_MAJOR >= 22 ? '--permission' : '--experimental-permission';
const NO_NODE = IS_WINDOWS ? ['cmd', '/c', 'rem'] : ['true'];

describe('a run in which no process checked in', () => {
  const run = (flags, env) => new Project().run(flags, NO_NODE, { env });

  for (const flags of [ZERO, ['-W', 'error::X1'], ['--unused-filters', 'error']]) {
    it(`fails under ${flags.join(' ')}, with the cause and the repair`, async () => {
      assertOutcome(await run(flags), 1, /incomplete, so it cannot pass:\n {2}No Node process was watched\. Run a/);
    });
  }

  it('gets a notice without a gate', async () =>
    assertOutcome(await run([]), 0, /warnings may be missing.*watched 0 processes\.\n$/s));

  it('passes with allowIncomplete, as a flag or a variable', async () => {
    assertOutcome(await run([...ZERO, '--allow-incomplete']), 0, /warnings may be missing/);
    assertOutcome(await run(ZERO, { TSWARN_ALLOW_INCOMPLETE: '1' }), 0, /warnings may be missing/);
  });

  it('lists the cause in its report', async () => {
    const project = new Project();
    await project.run(['--report', 'r.json'], NO_NODE);
    assert.match(project.json('r.json').incomplete.join(), /No Node process was watched/);
  });

  it('never writes the baseline, even with allowIncomplete', async () => {
    const project = new Project({ 'app.js': WARN });
    const flags = ['--baseline', 'b.json', '--update-baseline', '--allow-incomplete'];
    await project.run(flags);
    assertOutcome(await project.run(flags, NO_NODE), 1, /was not updated/);
    assert.match(project.read('b.json'), /X1/);
  });

  it('includes one that watched only npm', async () => {
    const project = new Project({
      'package.json': { scripts: { test: 'echo cached' } },
      '.npmrc': 'update-notifier=false',
    });
    assertOutcome(await project.run(ZERO, ['npm', 'test']), 1, /Only npm ran, and no program/);
  });
});

describe('the temporary folder', () => {
  const run = (app, TMPDIR, flags = ZERO) => {
    const project = new Project({ 'app.js': app });
    mkdirSync(project.path('tmp'));
    return project.run(flags, undefined, { env: { TMPDIR, TEMP: TMPDIR } });
  };

  it('makes the run incomplete when it is cleaned', async () => {
    assertOutcome(await run([WARN, CLEAN_TMP], 'tmp'), 1, /temporary folder was emptied or removed/);
  });

  it('has a warning printed that can no longer be handed in', async () => {
    assert.match((await run([CLEAN_TMP, WARN], 'tmp', [])).stderr, /\(node:\d+\) \[X1\]/);
  });

  it('leaves a process to fail by itself for an error rule, once it is gone', async () => {
    const result = await run([CLEAN_TMP, `try { ${WARN} } catch {}`], 'tmp', ['-W', 'error']);
    assertOutcome(result, 1, /an error rule fails this process.*old call/s);
  });

  itIsWatched('when it is relative and the program changes folder', (line) =>
    run(["process.chdir('..');", line], 'tmp'),
  );
  if (!IS_WINDOWS) itIsWatched('when it is unusable', (line) => run([line], 'app.js'));

  it('is missed only once a child or a worker needs it', async () => {
    const flags = ['--no-warnings', PERMISSION, '--allow-fs-read=*', '--allow-worker', '--allow-child-process'];
    const run = (line) =>
      runApp(
        [line],
        { TSWARN_MAX_WARNINGS: '1', TSWARN_FILTERS: 'ignore::ExperimentalWarning,ignore::SecurityWarning' },
        flags,
      );
    assertCode(await run(''), 0);
    for (const line of [
      "new (require('worker_threads').Worker)('', { eval: true });",
      "require('child_process').spawn(process.execPath, ['-v']);",
    ])
      assertOutcome(await run(line), 1, /no usable temporary folder/);
  });
});

describe('a child', () => {
  const run = (args, then = '') =>
    new Project({
      'app.js': `require('child_process').spawn(process.execPath, ${JSON.stringify(args)}, { stdio: 'inherit' })${then}`,
    }).run(ZERO);

  it('under the permission model runs, and makes the run incomplete', async () => {
    const result = await run([PERMISSION, '-p', '1 + 1']);
    assertOutcome(result, 1, /ran under the permission model/);
    assert.equal(result.stdout, '2\n');
  });

  it("with --permission among its script's own arguments is watched as any other", async () => {
    for (const flags of [[], ['--no-deprecation']]) {
      const args = [...flags, 'package.json', PERMISSION];
      assertOutcome(await run(args), 0, /watched 2 processes/);
    }
  });

  it('under the permission model is watched if it may read and write everywhere', async () => {
    const flags = [PERMISSION, '--allow-fs-read=*', '--allow-fs-write=*'];
    assertOutcome(await run([...flags, '-e', WARN]), 1, /^(?!.*incomplete).*\[eval\]:1: .*old call/s);
  });

  for (const args of [['package.json'], ['--', 'package.json', '--help']]) {
    it(`that ends without checking in makes the run incomplete: node ${args.join(' ')}`, async () => {
      const app = [
        "require('fs').writeFileSync('node_modules/tswarn/dist/register.js', '');",
        `require('child_process').spawnSync(process.execPath, ${JSON.stringify(args)});`,
      ];
      assertOutcome(
        await new Project({ 'app.js': app }).run(ZERO),
        1,
        /ran without being watched: node .*package\.json/,
      );
    });
  }

  it('that is handed to another run is not missed by this one', async () => {
    const app = [
      'const inherited = JSON.parse(process.env.TSWARN_INHERITED);',
      "inherited.run.folder = require('fs').mkdtempSync(__dirname + '/other-');",
      'const env = { ...process.env, TSWARN_INHERITED: JSON.stringify(inherited) };',
      "require('child_process').spawnSync(process.execPath, ['package.json'], { env });",
    ];
    assertOutcome(await new Project({ 'app.js': app }).run(ZERO), 0, /watched 1 process,/);
  });

  it('that is killed leaves the run complete', async () =>
    assertCode(await run(['-e', 'for (;;);'], ".kill('SIGKILL')"), 0));
  it('that only prints its version leaves the run complete', async () => assertCode(await run(['--version']), 0));
});

describe("tswarn's own input and output", () => {
  it("neither reaches nor obeys a program's stubs in a run", async () => {
    const result = await Project.from('run/stubs').run([]);
    assert.deepEqual(printed(result), []);
    assert.match(summaryOf(result), /under stubs.*afterwards/s);
  });

  it("neither reaches nor obeys a program's stubs when the first warning loads the core", async () => {
    const result = await Project.from('run/stubs').preloaded(['app.js'], { TSWARN_FILTERS: 'ignore:::./*.js' });
    assert.deepEqual(printed(result), []);
    assert.equal(result.stderr, '');
  });

  for (const [title, flags, ending] of [
    ['that is restored', [], 'mock.restore();'],
    ['that is left in place', [], ''],
    ['that was loaded before tswarn', ['--require', 'mock-fs'], ''],
  ]) {
    it(`reaches the disk under a mock-fs ${title}`, async function () {
      if (NODE_MAJOR >= 26) this.skip(); // mock-fs itself does not load there.
      const app = [
        "const mock = require('mock-fs'); mock({ 'fake.txt': 'fake' });",
        WARN,
        "console.log(require('fs').readdirSync('.'));",
        ending,
      ];
      const project = new Project({ 'app.js': app });
      const results = [
        await project.run(ZERO, undefined, { env: { NODE_OPTIONS: flags.join(' ') } }),
        await project.node([...flags, '--require', 'tswarn/register', 'app.js'], { env: { TSWARN_MAX_WARNINGS: '0' } }),
      ];
      for (const result of results) assertOutcome(result, 1, /^(?!.*incomplete).*1 group of warnings/s);
      assert.match(results[0].stdout, /fake\.txt/);
    });
  }

  it('hands in the repeats of a process that exits at once', async () => {
    const project = new Project({ 'app.js': `for (let i = 0; i < 3; i++) ${WARN} process.exit();` });
    assert.equal((await project.entries())[0].count, 3);
  });

  it('goes on through a moment without descriptors', async function () {
    if (IS_WINDOWS) this.skip();
    const result = await Project.from('run/no-descriptors').run(
      ['--max-warnings', '3'],
      ['sh', '-c', 'ulimit -n 64; exec "$0" app.js', NODE],
    );
    assertOutcome(result, 0, /before.*during.*after.*3 warnings in 3 groups/s);
  });

  it('fails an error rule when the core cannot be loaded', async () => {
    const project = new Project({ 'app.js': "console.log('ran')" }).write({ 'node_modules/tswarn/dist/core.js': '(' });
    const result = await project.preloaded(['app.js'], { TSWARN_FILTERS: 'error' });
    assertOutcome(result, 1, /could not load, so its settings/);
    assert.equal(result.stdout, 'ran\n');
  });

  for (const [title, options] of [
    ['a show that throws', "show() { throw new Error('bug'); }"],
    ['a show that warns', "show({ message }) { process.emitWarning('again: ' + message); }, filters: 'ignore:nothing'"],
  ]) {
    it(`counts every warning despite ${title}`, async () => {
      const count = title.includes('warns') ? '2 groups' : '1 group';
      const result = await runApp([`require('tswarn').install({ maxWarnings: 0, ${options} });`, WARN]);
      assertOutcome(result, 1, new RegExp(`${count} of warnings`));
    });
  }

  it('does not pass a warning that came at the bottom of the stack', async () => {
    const app = [
      "let done; (function dive() { try { dive(); } catch {} if (!done) { process.emitWarning('deep'); done = true; } })();",
    ];
    assertCode(await new Project({ 'app.js': app }).run(ZERO), 1);
  });
});

describe('a run that is cut short', () => {
  const ENDINGS = {
    'a throw in an exit listener': "process.on('exit', () => { throw new Error('late'); });",
    ...(!IS_WINDOWS && {
      'a signal whose handler exits with 0':
        "process.on('SIGTERM', () => process.exit(0)); process.kill(process.pid); setTimeout(() => {}, 60_000);",
    }),
  };
  const STARTS = {
    'the preload': (project) =>
      project.preloaded(['app.js'], { TSWARN_BASELINE: 'b.json', TSWARN_UPDATE_BASELINE: '1' }),
    'tswarn run': (project) => project.run(['--baseline', 'b.json', '--update-baseline']),
  };

  for (const [ending, line] of Object.entries(ENDINGS)) {
    for (const [name, start] of Object.entries(STARTS)) {
      it(`by ${ending} writes no baseline under ${name}`, async () => {
        const project = new Project({ 'app.js': [WARN, line] });
        assert.match((await start(project)).stderr, /was not updated/);
        assert.ok(!project.has('b.json'));
      });
    }
  }
});

describe('shards', () => {
  let project;
  before(async () => {
    project = new Project({ 'app.js': 'process.exitCode = Number(process.argv[2]);' });
    await Promise.all(['0', '3'].map((code) => project.run(['--report', `${code}.json`], [NODE, 'app.js', code])));
  });
  const report = (...args) => project.tswarn(['report', ...args]);

  it('fail a gate when one of them failed', async () => {
    assertOutcome(await report(...ZERO, '0.json', '3.json'), 1, /The run that wrote 3\.json failed/);
  });

  it('say so without a gate', async () => assertOutcome(await report('3.json'), 0, /warnings may be missing/));

  it('say so in Markdown and in annotations', async () => {
    assert.match((await report('--format', 'markdown', '3.json')).stdout, /^(?!.*No warnings).*is incomplete/s);
    assert.match((await report('--format', 'github', '3.json')).stdout, /^::warning title=Incomplete run::/);
  });

  it('give an error annotation when that fails a gate', async () => {
    assert.match(
      (await report(...ZERO, '--format', 'github', '3.json')).stdout,
      /^::error title=tswarn::this run is incomplete[^\n]*\n$/,
    );
  });

  it('have to be as many as --expect says', async () => {
    assertCode(await report('--expect', '1', '0.json'), 0);
    assertOutcome(await report('--expect', '2', '0.json'), 1, /Found 1 report, and --expect asks for 2/);
    assertOutcome(await report('--expect', 'two', '0.json'), 2, /not a count/);
  });
});

describe("tswarn's own notices", () => {
  it('are listed, and fail no gate', async () => {
    const project = new Project({ 'app.js': '', 'b.json': { version: 1, accepted: [] } });
    const result = await project.run([...ZERO, '--baseline', 'b.json', '-W', 'ignore::Deprecation']);
    assertOutcome(result, 0, /TswarnWarning: .*Did you mean/);
  });
});

describe('a child that stops at a bad setting', () => {
  it('makes the run incomplete, although its parent overlooks the exit code', async () => {
    const app =
      "require('child_process').spawnSync(process.execPath, ['-e', '0'], { env: { ...process.env, TSWARN_FILTERS: 'eror' } });";
    assertOutcome(await new Project({ 'app.js': app }).run(ZERO), 1, /incomplete.*because of an invalid setting/s);
  });
});

describe('a child process whose notes file has been taken', () => {
  it('opens it afresh, and keeps no second descriptor', async function () {
    if (process.platform !== 'linux') this.skip();
    const app = [
      "const fs = require('fs'); const { folder } = JSON.parse(process.env.TSWARN_INHERITED).run;",
      "const count = () => fs.readdirSync('/proc/self/fd').length; process.emitWarning('first'); const before = count();",
      "fs.rmSync(folder + '/' + process.pid + '-0.jsonl'); process.emitWarning('second'); console.log(count() - before);",
    ];
    const result = await new Project({ 'app.js': app }).run([]);
    assert.equal(printed(result), 0);
    assert.match(summaryOf(result), /second/);
  });
});
