import assert from 'node:assert/strict';
import {
  assertCode,
  assertOutcome,
  CLI,
  IS_WINDOWS,
  MOCHA,
  NODE,
  Project,
  printed,
  summaryOf,
  WARN,
} from '../support/project';
import { projectFor } from '../support/runners';

const HOSTILE = '100%0A\n::error::forged ##[error]old | <script>alert(1)</script> [a](b) \x1b[2J\x9b0m\u202e';

describe('tswarn report', () => {
  let project;
  let whole;
  before(async () => {
    project = projectFor('mocha', {
      'tswarn.json': { filters: ['ignore:only in a', 'ignore:never'] },
      'node_modules/lib/package.json': { version: '2.0.0' },
      'node_modules/lib/index.js': "exports.use = () => process.emitWarning('from lib', 'A', 'LIB1');",
      'shared.js': "module.exports = () => require('lib').use();",
      'test/a.test.js': [
        "for (let i = 0; i < 9; i++) it('a' + i, () => { require('../shared')(); require('../shared')(); warn('only in a'); });",
      ],
      'test/b.test.js': ["it('b', () => { require('../shared')(); warn('own'); });"],
    });
    const run = (report, ...files) => project.node([...MOCHA, ...files], { env: { TSWARN_REPORT: report } });
    [whole] = await Promise.all([
      run('whole.json'),
      run('shards/1/a.json', 'test/a.test.js'),
      run('shards/b.json', 'test/b.test.js'),
    ]);
  });

  it("merges shards into the whole run's report and summary", async () => {
    const merged = await project.tswarn([
      'report',
      '--format',
      'json',
      'shards/b.json',
      'shards/1/a.json',
      './shards/b.json',
    ]);
    const { kind, runs, ...content } = printed(merged);
    assert.deepEqual({ ...content, kind: 'run', packageName: 'app' }, project.json('whole.json'));
    assert.deepEqual([kind, runs.map(({ file }) => file)], ['merge', ['shards/1/a.json', 'shards/b.json']]);
    assert.deepEqual(printed(merged).unusedFilters, ['ignore:never']);
    assert.deepEqual(printed(merged).warnings.at(-1), { name: 'UserWarning', outcome: 'ignored', count: 9 });
    assert.equal(summaryOf({ stderr: (await project.tswarn(['report', 'shards'])).stdout }), summaryOf(whole));
  });

  it('applies the gates to the whole, and annotates what is new as an error', async () => {
    assertCode(await project.tswarn(['report', '--max-warnings', '1', 'shards/1']), 0);
    assertCode(await project.tswarn(['report', '--max-warnings', '1', 'shards']), 1);
    assertCode(await project.tswarn(['report', '--baseline', 'base.json', '--update-baseline', 'shards/1']), 0);
    const { code, stdout } = await project.tswarn([
      'report',
      '--baseline',
      'base.json',
      '--format',
      'github',
      'shards',
    ]);
    assert.equal(code, 1);
    assert.equal(stdout, '::error file=test/b.test.js,line=2,title=UserWarning::own\n');
  });

  it("gives annotations paths from the top of GitHub's workspace", async () => {
    const { stdout } = await project.tswarn(['report', '--format', 'github', 'whole.json'], {
      env: { GITHUB_WORKSPACE: project.path('..') },
    });
    assert.match(
      stdout,
      /^::warning file=prøject \w+\/shared\.js,line=1,title=A \[LIB1\]::from lib \(raised by lib@2\.0\.0\)\n/,
    );
  });

  it('says which dependency to upgrade', async () => {
    const { stdout } = await project.tswarn(['report', '--by', 'package', 'whole.json']);
    assert.match(
      stdout,
      /^lib@2\.0\.0: 19 warnings in 1 group\n {2}shared\.js:1.*^this project: 1 warning in 1 group/ms,
    );
  });

  it('refuses to update a baseline from the report of a failed run', async () => {
    const failing = new Project({ 'app.js': 'process.exit(3);' });
    await failing.preloaded(['app.js'], { TSWARN_REPORT: 'r.json' });
    const { code } = await failing.tswarn(['report', '--baseline', 'base.json', '--update-baseline', 'r.json']);
    assert.equal(code, 1);
    assert.equal(failing.has('base.json'), false);
  });
});

describe('untrusted text', () => {
  let project;
  before(async () => {
    project = new Project({
      'app.js': `process.emitWarning(${JSON.stringify(HOSTILE)}, { type: 'A,b::c', detail: '::error::detail' });`,
    });
    await project.preloaded(['app.js'], { TSWARN_REPORT: 'r.json' });
  });

  const output = async (format) => {
    const { stdout } = await project.tswarn(['report', '--format', format, 'r.json']);
    assert.doesNotMatch(stdout.replaceAll('\n', ''), /\p{Cc}|\u202e|##\[/u);
    assert.doesNotMatch(stdout, /^\s*::error/m);
    return stdout;
  };

  it('stays inert in text', async () =>
    assert.match(await output('text'), /100%0A\n +\| \\::error::forged .* \\u001b\[2J/));

  it('comes back whole from JSON', async () =>
    assert.equal(JSON.parse(await output('json')).warnings[0].message, HOSTILE));

  it('stays inside one annotation', async () => {
    assert.match(await output('github'), /^::warning file=app\.js,line=1,title=A%2Cb%3A%3Ac::100%250A%0A[^\n]*\n$/);
  });

  it('stays inside one Markdown cell', async () => {
    const row = (await output('markdown')).split('\n').find((line) => line.includes('forged'));
    assert.equal(row.split(/(?<!\\)\|/).length, 7);
    assert.doesNotMatch(row, /<|(?<!\\)\[/);
  });

  it('cannot make the summary quote a file that is no script', async () => {
    const entry = { name: 'A', message: 'm', blame: { filename: '.env', lineno: 1 }, outcome: 'shown', count: 1 };
    project.write({ '.env': 'SECRET=1', 'forged.json': { version: 1, warnings: [entry] } });
    assert.match((await project.tswarn(['report', 'forged.json'])).stdout, /\.env:1: A: m\n\n/);
  });
});

describe('output', () => {
  const shell = (project, line) => project.start('sh', ['-c', line, NODE, CLI]).ended;

  it('to /dev/stdout is appended to the log that stdout is', async function () {
    if (IS_WINDOWS) this.skip();
    const project = new Project({ 'app.js': WARN, 'build.log': 'earlier steps\n' });
    await shell(project, '"$0" "$1" run --report /dev/stdout -- "$0" app.js >> build.log');
    assert.match(project.read('build.log'), /^earlier steps\n\{.*X1/s);
  });

  it('that cannot be written fails the command', async function () {
    if (process.platform !== 'linux') this.skip();
    const project = new Project({ 'r.json': { version: 1, warnings: [] } });
    assertOutcome(
      await shell(project, '"$0" "$1" report --format json r.json > /dev/full'),
      1,
      /cannot write its output/,
    );
  });

  const markdown = async (warnings) => {
    const project = new Project({ 'r.json': { version: 1, warnings }, 'b.json': { version: 1, accepted: [] } });
    return (await project.tswarn(['report', '--format', 'markdown', '--baseline', 'b.json', 'r*.json'])).stdout;
  };
  const entry = (message, filename = 'a.js') => ({
    name: 'A',
    message,
    blame: { filename, lineno: 1 },
    outcome: 'shown',
    count: 1,
  });

  it('in Markdown keeps __tests__ as text', async () =>
    assert.match(await markdown([entry('a_b', '__tests__/a.js')]), /\| \\_\\_tests\\_\\_\/a\.js:1 \| A \| a_b \|/));

  it("in Markdown stays within GitHub's 1 MiB, and keeps the verdict", async () => {
    const text = await markdown(
      Array.from({ length: 600 }, (_, index) =>
        entry(`${'<ä|>'.repeat(240)}${[...`${index}`].map((digit) => 'abcdefghij'[digit])}`),
      ),
    );
    assert.ok(Buffer.byteLength(text) < 2 ** 20);
    assert.match(text, /would not fit.*\*\*Failed:\*\* 600 new warnings/s);
  });
});
