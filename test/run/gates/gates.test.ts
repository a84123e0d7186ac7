import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { assertCode, IS_WINDOWS, Project, runApp, summaryOf } from '../../support/project';
import { runSuite } from '../../support/runners';

const NODE = process.execPath;

const APP = [
  "const old = () => process.emitWarning('old', 'DeprecationWarning', 'OLD1');",
  'for (let i = 0; i < Number(process.env.TIMES ?? 1); i++) old();',
  "process.emitWarning(__filename + ':3:7 in ' + process.pid + ' uses ' + process.execPath);",
  "require('lib').use();",
];

function legacyProject() {
  const project = new Project({
    'app.js': APP,
    'node_modules/lib/index.js': "exports.use = () => process.emitWarning('lib', 'A', 'LIB1');",
  });
  const run = (flags = [], env = {}) =>
    project.tswarn(['run', '--baseline', 'base.json', ...flags, '--', NODE, 'app.js'], { env });
  return { project, run };
}

describe('the baseline', () => {
  it('holds nothing that a move, an edit above or another run would change', async () => {
    const { project, run } = legacyProject();
    assertCode(await run(['--update-baseline']), 0);
    const written = project.read('base.json');
    assert.deepEqual(
      JSON.parse(written).accepted.map(({ lines, ...entry }) => ({ ...entry, count: Object.keys(lines).length })),
      [
        { file: 'app.js', name: 'A', code: 'LIB1', count: 1 },
        { file: 'app.js', name: 'DeprecationWarning', code: 'OLD1', count: 1 },
        { file: 'app.js', name: 'Warning', message: './app.js in <n> uses <path>', count: 1 },
      ],
    );

    project.write({ 'app.js': ['', '', ...APP] }).move();
    const result = await run(['--max-warnings', '0'], { TIMES: '5' });
    assert.equal(result.code, 0);
    assert.equal(result.stderr, 'tswarn: the baseline base.json accepts 7 warnings.\ntswarn: watched 1 process.\n');
    await run(['--update-baseline']);
    assert.equal(project.read('base.json'), written);
    assert.ok(!readdirSync(project.root).some((name) => name.endsWith('.tmp')));
  });

  it('fails a second offending line in an accepted file, and names just that line', async () => {
    const { project, run } = legacyProject();
    await run(['--update-baseline']);
    project.write({ 'app.js': ["const lib = require('lib'); lib.use();", ...APP] });
    const result = await run();
    assertCode(result, 1);
    assert.deepEqual([...new Set(result.stderr.match(/app\.js:\d+/g))], ['app.js:1']);
    assert.match(result.stderr, /1 new warning, not in the baseline base\.json:/);
  });

  it('names entries that no longer occur, with the command that prunes them', async () => {
    const { project, run } = legacyProject();
    await run(['--update-baseline']);
    const result = await project
      .write({ 'app.js': APP.slice(0, 3) })
      .tswarn(['run', '--baseline', 'base.json', NODE, 'app.js']);
    assertCode(result, 0);
    assert.match(
      result.stderr,
      /1 entry that no longer occurs\. --verbose lists them\. If this was the whole suite, prune with: tswarn run --prune-baseline --baseline base\.json/,
    );
  });

  it("accepts a timer's warning whatever its delay", async () => {
    const { project, run } = legacyProject();
    project.write({ 'app.js': 'clearTimeout(setTimeout(() => {}, Date.now()));' });
    await run(['--update-baseline']);
    assert.match((await run()).stderr, /^tswarn: .* accepts 1 warning\.\ntswarn: watched 1 process\.\n$/);
  });

  it('is not overwritten by a report of the same name', async () => {
    const result = await legacyProject().run(['--report', 'base.json', '--update-baseline']);
    assertCode(result, 2);
    assert.match(result.stderr, /would overwrite/);
  });

  it('is not updated by a failed run', async () => {
    const { project, run } = legacyProject();
    project.write({ 'app.js': [...APP, 'process.exitCode = 3;'] });
    const result = await run(['--update-baseline']);
    assert.equal(result.code, 3);
    assert.equal(project.has('base.json'), false);
    assert.match(result.stderr, /was not updated/);
  });

  for (const [content, complaint] of [
    ['{ "version": 1, "accepted": [', /not JSON/],
    ['', /It is empty/],
    ['{ "version": 6 }', /newer.*Upgrade tswarn/s],
    ['{ "version": 1 }', /accepted is missing/],
    ['{ "version": 1, "warnings": [] }', /It is a report/],
    ['{ "version": 1, "accepted": [{ "name": "A", "count": "1" }] }', /accepted\[0\]\.count is "1"/],
    ['{\n<<<<<<< HEAD\n=======\n>>>>>>> other\n}', /version is missing/],
  ]) {
    it(`is refused with ${complaint}, and left as it is`, async () => {
      const { project, run } = legacyProject();
      project.write({ 'base.json': content });
      const result = await run(['--update-baseline']);
      assert.equal(result.code, 2);
      assert.deepEqual(project.read('base.json'), content);
      assert.match(result.stderr, complaint);
    });
  }

  it('says how to create a missing one', async () => {
    const result = await legacyProject().run();
    assertCode(result, 2);
    assert.match(result.stderr, /does not exist.*--update-baseline/s);
  });

  it('works the same with the bare preload, which keeps printing', async () => {
    const { project } = legacyProject();
    project.write({ 'tswarn.json': { baseline: 'ci/base.json' } });
    assertCode(await project.preloaded(['app.js'], { TSWARN_UPDATE_BASELINE: 'yes' }), 0);
    assertCode(await project.preloaded(['app.js']), 0);
    const result = await project.write({ 'app.js': [...APP, 'new Buffer(1);'] }).preloaded(['app.js']);
    assertCode(result, 1);
    assert.match(result.stderr, /\(node:\d+\) \[OLD1\].*1 new warning.*app\.js:5: DeprecationWarning \[DEP0005\]/s);
  });
});

describe('maxWarnings', () => {
  it('counts groups, and fails a program that swallows every error', async () => {
    const project = new Project({
      'app.js': [
        "process.on('uncaughtException', () => {}).on('exit', () => { process.exitCode = 0; });",
        "for (const text of 'aab') try { process.emitWarning(text); } catch {}",
      ],
    });
    const run = (max) => project.tswarn(['run', '--max-warnings', max, NODE, 'app.js']);
    assert.deepEqual(
      (await Promise.all(['0', '1', '2'].map(run))).map(({ code }) => code),
      [1, 1, 0],
    );
  });

  for (const name of ['node:test', 'Vitest', 'Jest']) {
    it(`fails a passing suite under ${name}`, async () => {
      const result = await runSuite(
        name,
        { 'test/a.test.js': ["it('warns', () => { warn('noise'); });"] },
        { TSWARN_MAX_WARNINGS: '0' },
      );
      assert.equal(result.code, 1);
      assert.deepEqual(result.failures, {});
    });
  }

  it("is the first process's business alone", async () => {
    const project = new Project({
      'app.js':
        "console.log(require('child_process').spawnSync(process.execPath, [...process.execArgv, '-e', 'process.emitWarning(`x`)']).status);",
    });
    const result = await project.preloaded(['app.js'], { TSWARN_MAX_WARNINGS: '0', TSWARN_SUMMARY: 'true' });
    assert.equal(result.code, 1);
    assert.equal(result.stdout, '0\n');
    assert.match(summaryOf(result), /\[eval\]:1: Warning: x/);
  });
});

describe('unusedFilters', () => {
  const run = (mode) =>
    new Project({
      'app.js': "process.emitWarning('x', 'A', 'USED');",
      'tswarn.json': { filters: ['ignore::GONE', 'ignore::USED', 'ignore::A', 'error::B'] },
    }).tswarn(['run', '--unused-filters', mode, '--max-warnings', '0', NODE, 'app.js']);

  it('warns of ignore rules that matched nothing', async () => {
    const result = await run('warn');
    assertCode(result, 0);
    assert.match(summaryOf(result), /TswarnWarning: The rule "ignore::GONE" is unused.*1 warning in/s);
  });

  it('fails for ignore rules that matched nothing, when set to error', async () => {
    const result = await run('error');
    assertCode(result, 1);
    assert.match(result.stderr, /1 rule matched nothing:\n {2}ignore::GONE\n/);
  });
});

describe('the summary of the bare preload', () => {
  for (const [title, source, ending] of IS_WINDOWS
    ? []
    : [
        ['dies of SIGTERM', '', [null, 'SIGTERM']],
        ['handles SIGTERM itself', "process.on('SIGTERM', () => setImmediate(() => process.exit(0)));", [0, null]],
      ]) {
    it(`is printed when the program ${title}`, async () => {
      const app = [source, "process.emitWarning('x'); setTimeout(() => {}, 60_000); process.kill(process.pid);"];
      const result = await runApp(app, { TSWARN_SUMMARY: '1' });
      const [code, signal] = ending;
      assert.deepEqual({ code: result.code, signal: result.signal }, { code, signal });
      assert.match(summaryOf(result), /Warning: x/);
    });
  }
});

describe('a report that cannot be written', () => {
  it('fails the run, after the summary', async () => {
    const result = await new Project({ 'app.js': "process.emitWarning('x');" }).tswarn([
      'run',
      '--report',
      'app.js/report.json',
      NODE,
      'app.js',
    ]);
    assertCode(result, 1);
    assert.match(result.stderr, /1 warning in.*cannot write the report/s);
  });
});
