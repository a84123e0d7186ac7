import assert from 'node:assert/strict';
import { mkdirSync, readdirSync } from 'node:fs';
import { assertCode, MOCHA, NODE_MAJOR, Project, summaryOf } from '../../support/project';
import { projectFor, runSuite } from '../../support/runners';
import { describeScenarios } from './scenarios/all';
import { itRetriesAfresh, itWatches } from './scenarios/rounds';

describeScenarios('mocha', 'mocha --parallel', 'mocha 10', 'mocha 10 --parallel', 'mocha 11');

describe('the mocha adapter', () => {
  const ERROR = { TSWARN_FILTERS: 'error' };
  const NOISY = { 'test/a.test.js': ["it('warns', () => { warn('noise'); });"] };

  itRetriesAfresh('mocha');

  it('covers done callbacks, skips, timeouts and --check-leaks', async () => {
    const { failures, code } = await runSuite('mocha', 'mocha-callbacks', ERROR, ['--check-leaks']);
    assert.deepEqual(Object.keys(failures), ['done', 'times out']);
    assert.equal(code, 2);
  });

  it('fails the run, and goes on, for an error in afterEach', async () => {
    const file = ["afterEach(() => { warn('tidying'); });", "it('one', () => {}); it('two', () => {});"];
    const result = await runSuite('mocha', { 'test/a.test.js': file }, ERROR);
    assert.equal(result.count, 2);
    assert.deepEqual(result.failures, {});
    assert.equal(result.code, 1);
    assert.match(result.stderr, /a\.test\.js:2: UserWarning: tidying .* > one\n/);
  });

  it('fails the run for an error in a test that then skips itself', async () => {
    const file = ["it('skips', function () { try { warn('early'); } catch {} this.skip(); });"];
    const result = await runSuite('mocha', { 'test/a.test.js': file }, { ...ERROR, TSWARN_REPORT: 'r.json' });
    assertCode(result, 1);
    assert.match(result.stderr, /an error rule fails this run:\n.*early.* > skips/);
    assert.equal(result.project.json('r.json').failed, true);
  });

  for (const [order, isLate] of [
    [['./hooks.js', 'tswarn/mocha'], true],
    [['tswarn/mocha', './hooks.js'], false],
    [['depd', 'tswarn/mocha'], false],
  ]) {
    it(`${isLate ? 'names the file that' : 'has nothing to say of what'} mocha requires as ${order}`, async () => {
      const files = { '.mocharc.json': { require: order }, 'hooks.js': '', 'test/a.js': "it('a', () => {});" };
      const { stderr } = await new Project(files).installMocha().node([MOCHA[0]]);
      assert.equal(stderr.includes(`mocha loaded ${order[0]} before tswarn/mocha`), isLate, stderr);
    });
  }

  for (const [title, options, isUnread] of [
    ['from the folder above', {}, true],
    ['with that file chosen', { env: { TSWARN_CONFIG: 'api/tswarn.json' } }, false],
    ['with no file chosen', { env: { TSWARN_CONFIG: 'none' } }, false],
    ['from its folder', { cwd: 'api' }, false],
  ]) {
    it(`${isUnread ? 'names' : 'has no need to name'} the config file beside the tests, ${title}`, async () => {
      const project = new Project({ 'api/tswarn.json': {}, 'api/a.js': "it('a', () => {});" }).installMocha();
      const [script, ...flags] = MOCHA;
      const { stderr } = await project.node([project.path(script), ...flags, project.path('api/a.js')], options);
      assert.equal(stderr.includes('api/tswarn.json has no effect on this run'), isUnread, stderr);
    });
  }

  it('does not let a run say that it found no warnings, once one has failed a test', async () => {
    const project = new Project({ 'test/a.js': "it('a', () => process.emitWarning('old'));" }).installMocha();
    const { stderr } = await project.run(['-W', 'error'], [process.execPath, ...MOCHA]);
    assert.match(stderr, /watched 1 process\.\n/);
  });

  it('names the running test on the channel, and none while a file loads', async () => {
    const subscribe =
      "require('diagnostics_channel').subscribe('tswarn:warning', ({ test }) => console.error('from', test));";
    const { stderr } = await runSuite('mocha', {
      'test/a.test.js': [subscribe, "warn('a');", "it('saves', () => warn('b'));"],
    });
    assert.match(stderr, /^from undefined\nfrom test\/a\.test\.js > saves\n/);
  });

  it('writes no baseline from a run in which no test ran', async () => {
    const env = { TSWARN_BASELINE: 'b.json', TSWARN_UPDATE_BASELINE: '1' };
    const result = await runSuite('mocha', NOISY, env, ['--grep', 'nothing']);
    assert.match(result.stderr, /was not updated/);
    assert.equal(result.project.has('b.json'), false);
  });

  describe('with several errors from rules', () => {
    let result;
    before(async () => {
      result = await runSuite('mocha', 'mocha-errors', ERROR);
    });

    it('fails a test for the first that it swallowed', () => assert.match(result.failures['swallows two'], /first/));
    it('names each one from afterEach', () => assert.match(result.stderr, /tidy 1.*tidy 2/s));
    it("makes a swallowed one the cause of the test's own error", () => assert.match(result.stderr, /cause: hidden/));
    it('fails the run for a late one under a rule from code', () => assert.match(result.stderr, /too late.*\(late\)/));
    it('throws none into a shared resource', () => assert.match(result.stderr, /the shared job went on/));
  });

  it('keeps the marks of suites apart under --delay', async () => {
    const { failures, count } = await runSuite('mocha', 'mocha-delay', {}, ['--delay']);
    assert.deepEqual(Object.keys(failures), ['strict']);
    assert.equal(count, 2);
  });

  it('prints the summary under --bail', async () => {
    const file = ["it('one', () => { warn('noise'); throw new Error('broken'); }); it('two', () => {});"];
    const result = await runSuite('mocha', { 'test/a.test.js': file }, {}, ['--bail']);
    assert.equal(result.count, 1);
    assert.equal(result.code, 1);
    assert.match(summaryOf(result), /noise/);
  });

  for (const name of ['mocha', 'mocha 10']) {
    it(`fails a gate under ${name} --exit`, async () => {
      const files = { 'test/a.test.js': ["it('warns', () => { warn('noise'); setInterval(() => {}, 1000); });"] };
      const result = await runSuite(name, files, { TSWARN_MAX_WARNINGS: '0' }, ['--exit']);
      assertCode(result, 1);
      assert.match(result.stderr, /noise.*maxWarnings allows 0/s);
    });
  }

  it('handles ES modules, TypeScript and the tdd interface', async () => {
    const head = "import { useFilters, warn } from 'tswarn';";
    const project = new Project({
      'test/a.mjs': [
        head,
        "await null; useFilters('ignore:a');",
        "suite('s', () => { useFilters('ignore:b'); test('t', () => { for (const text of 'abc') warn(text); }); });",
      ],
      'test/b.ts': [head, 'interface Filler {', '}', "test('u', (): void => { warn('a'); });"],
    });
    const result = await project
      .installMocha()
      .node(['--import', 'tsx', ...MOCHA, '--ui', 'tdd', 'test/a.mjs', 'test/b.ts'], {
        env: { TSWARN_FILTERS: 'ignore:::tsx' },
      });
    assert.match(
      summaryOf(result),
      /^test\/a\.mjs > s > t\n {2}test\/a\.mjs:3: UserWarning: c\n.*\n\ntest\/b\.ts > u\n {2}test\/b\.ts:4: UserWarning: a\n.*\n\n2 warnings/,
    );
  });

  itWatches('mocha', [...MOCHA, '--watch']);
  itWatches('mocha 10', [...MOCHA, '--watch', '--parallel']);

  it('hides the summary on request, and still writes the report', async () => {
    const { stderr, project } = await runSuite(
      'mocha',
      { ...NOISY, 'tswarn.toml': 'summary = false' },
      { TSWARN_REPORT: 'out/report.json' },
    );
    const place = { filename: 'test/a.test.js', lineno: 2 };
    const entry = {
      name: 'UserWarning',
      message: 'noise',
      ...place,
      blame: place,
      caller: place,
      outcome: 'collected',
      count: 1,
      tests: ['test/a.test.js > warns'],
    };
    assert.equal(stderr, '');
    assert.deepEqual(project.json('out/report.json'), {
      version: 3,
      node: [NODE_MAJOR],
      warnings: [entry],
      unusedFilters: [],
      usedFilters: [],
      kind: 'run',
      packageName: 'app',
    });
  });

  it('captures nothing under TSWARN_DISABLE, and the test helpers still work', async () => {
    const file = [
      "useFilters('error');",
      "it('warns', () => { warn('noise'); const record = recwarn(); warn('x'); assert.equal(record.length, 1); });",
    ];
    const result = await runSuite('mocha', { 'test/a.test.js': file }, { ...ERROR, TSWARN_DISABLE: '1' });
    assertCode(result, 0);
    assert.match(result.stderr, /^\(node:\d+\) UserWarning: noise\n {4}at .*a\.test\.js:3:\d+\n\(Use[^\n]*\n$/);
  });

  it('keeps its temporary folder private, and removes it', async () => {
    const file = [
      "it('looks', () => { const fs = require('fs'); const [name] = fs.readdirSync('tmp'); warn((fs.statSync('tmp/' + name).mode & 0o777).toString(8)); });",
    ];
    const project = projectFor('mocha', { 'test/a.test.js': file });
    mkdirSync(project.path('tmp'));
    const result = await project.node([...MOCHA, '--parallel'], {
      env: { TMPDIR: project.path('tmp'), TEMP: project.path('tmp') },
    });
    assert.match(summaryOf(result), process.platform === 'win32' ? /UserWarning/ : /UserWarning: 700/);
    assert.deepEqual(readdirSync(project.path('tmp')), []);
  });

  it('stops with exit code 2 on a bad setting', async () => {
    const result = await projectFor('mocha', NOISY).node(MOCHA, { env: { TSWARN_FILTERS: 'eror' } });
    assertCode(result, 2);
    assert.match(result.all, /^tswarn: bad rule/);
  });

  it('names the internal that a mocha lacks', async () => {
    const project = new Project({ 'node_modules/mocha/index.js': 'exports.Runnable = class {};' });
    const result = await project.node(['--require', 'tswarn/mocha', '-e', '']);
    assertCode(result, 2);
    assert.match(result.stderr, /It has no Runnable\.prototype\.run/);
  });
});

describe('an assertion that outlasts its mocha test', () => {
  for (const [title, lines, message] of [
    ['never finishes', ["it('a', () => { warns(() => new Promise(() => {})); });"], /warns\(\) was not awaited/],
    [
      'fails after an afterEach hook',
      ["afterEach(() => {}); it('a', () => { warns(() => sleep(20)); });"],
      /an assertion at test.a\.test\.js:2 in test.a\.test\.js > a: DID NOT WARN/,
    ],
    [
      'starts after the last test',
      ["it('a', () => { sleep(200).then(() => warns(() => {})); });"],
      /an assertion at test.a\.test\.js:2 in .* > a \(late\): DID NOT WARN/,
    ],
  ]) {
    it(`fails the run if it ${title}`, async () => {
      const result = await projectFor('mocha', { 'test/a.test.js': lines }).node(MOCHA);
      assert.notEqual(result.code, 0);
      assert.match(result.all, message);
    });
  }

  it('does not fail the run if that try timed out, and the next one passed', async () => {
    const test = "it('a', () => warns(() => (tries++ ? warn('x') : new Promise(() => {})))).timeout(500).retries(1);";
    assertCode(await projectFor('mocha', { 'test/a.test.js': ['let tries = 0;', test] }).node(MOCHA), 0);
  });
});

describe('without an adapter', () => {
  it('useFilters and recwarn show how to plug one in', async () => {
    for (const call of ["useFilters('error')", 'recwarn()']) {
      const { stderr } = await new Project().node(['-e', `require('tswarn').${call}`]);
      assert.match(stderr, /--require tswarn\/mocha.*tswarn\/node-test.*tswarn\/vitest.*preset: 'tswarn'/);
    }
  });
});

describe('the adapter beneath tswarn run', () => {
  it('joins that run, and starts none of its own', async () => {
    const project = projectFor('mocha', { 'test/a.test.js': "it('passes', () => {});" });
    const { stderr } = await project.run([], [process.execPath, ...MOCHA], { env: { NODE_DEBUG: 'tswarn' } });
    assert.match(stderr, /mocha\.js .*joins the run/);
    assert.doesNotMatch(stderr, /owns the run/);
  });
});
