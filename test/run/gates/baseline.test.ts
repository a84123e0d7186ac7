import assert from 'node:assert/strict';
import { assertCode, assertOutcome, NODE_MAJOR, Project, packageFiles, WARN } from '../../support/project';

const GATE = ['--baseline', 'b.json'];
const accepted = async (files, flags = []) => {
  const project = new Project(files);
  assertCode(await project.run([...GATE, '--update-baseline', ...flags]), 0);
  return project;
};
const TWO = ["process.emitWarning('gone soon');", "process.emitWarning('stays');"];
const CHANGED = [TWO[1], "process.emitWarning('brand new');"];

describe('one identity', () => {
  it("makes a package's notice as it loads one warning, whichever file comes first", async () => {
    const project = await accepted({
      ...packageFiles('old', WARN),
      'a.js': "require('old');",
      'b.js': "require('old');",
      'app.js': "require('./a'); require('./b');",
    });
    assertCode(await project.write({ 'app.js': "require('./b'); require('./a');" }).run(GATE), 0);
  });

  it('makes one leak on one line one group', async () => {
    const app =
      "const { signal } = new AbortController(); const kept = []; for (let i = 0; i < 1510; i++) kept.push(new Request('http://127.0.0.1/', { signal }));";
    assertCode(await new Project({ 'app.js': app }).run(['--max-warnings', '1']), 0);
  });

  it('does not depend on the number of workers', async () => {
    const project = new Project({
      'app.js': "for (const _ of 'abc') require('child_process').fork('w.js');",
      'w.js': "process.emitWarning('worker ' + process.pid);",
    });
    assertOutcome(await project.run(['--max-warnings', '1']), 0, /3 warnings in 1 group/);
  });

  it("counts a repeat for its own line: a second caller of a package's warn()", async () => {
    const project = await accepted({
      ...packageFiles('lib', "exports.old = () => require('tswarn').warn('old');"),
      'app.js': "require('lib').old();",
    });
    assertOutcome(
      await project.write({ 'app.js': ["require('lib').old();", "require('lib').old();"] }).run(GATE),
      1,
      /1 new warning.*app\.js:2/s,
    );
  });

  it('does not count a repeat inside a recorder', async () => {
    const app = [
      "const { catchWarnings } = require('tswarn');",
      WARN,
      `catchWarnings({ filters: 'once' }, () => { ${WARN}`,
      `${WARN} });`,
    ];
    assertCode(await new Project({ 'app.js': app }).run(['--max-warnings', '1']), 0);
  });
});

describe('a prune', () => {
  it('removes what is gone, accepts nothing, and fails on what is new', async () => {
    const project = (await accepted({ 'app.js': TWO })).write({ 'app.js': CHANGED });
    assertOutcome(
      await project.run([...GATE, '--prune-baseline']),
      1,
      /removed: app\.js: Warning: gone soon.*1 new warning/s,
    );
    assert.deepEqual(
      project.json('b.json').accepted.map(({ message }) => message),
      ['stays'],
    );
  });

  it('is not advised after a run that failed, which may not have reached the entries', async () => {
    const project = (await accepted({ 'app.js': TWO })).write({ 'app.js': 'process.exit(3);' });
    assert.doesNotMatch((await project.run(GATE)).stderr, /no longer occur/);
  });

  it('is not made from a failed run', async () => {
    const project = (await accepted({ 'app.js': TWO })).write({ 'app.js': 'process.exit(3);' });
    assertOutcome(
      await project.preloaded(['app.js'], { TSWARN_BASELINE: 'b.json', TSWARN_PRUNE_BASELINE: '1' }),
      3,
      /was not pruned/,
    );
    assert.equal(project.json('b.json').accepted.length, 2);
  });

  it('keeps what a run on another Node could not have seen, and says so', async () => {
    const project = await accepted({ 'app.js': [...TWO, "require('sys');"] });
    assert.deepEqual(project.json('b.json').node, [NODE_MAJOR]);
    project.write({ 'b.json': { ...project.json('b.json'), node: [18] }, 'app.js': TWO[1] });
    assertOutcome(
      await project.run(GATE),
      0,
      /^(?!.*\[DEP0025\]).*written on Node 18, and this run was on Node \d+.*1 entry that no longer/s,
    );
    await project.run([...GATE, '--prune-baseline']);
    assert.deepEqual(
      project.json('b.json').accepted.map(({ code, message }) => code ?? message),
      ['DEP0025', 'stays'],
    );
  });

  it('keeps what only a target could have seen', async () => {
    const entry = { file: 'app.js', name: 'DeprecationWarning', code: 'DEP0176', count: 1 };
    const baseline = { version: 3, node: [NODE_MAJOR], targetNode: 26, accepted: [entry] };
    const project = new Project({ 'app.js': '', 'b.json': baseline });
    await project.run([...GATE, '--prune-baseline']);
    assert.deepEqual(
      project.json('b.json').accepted.map(({ code }) => code),
      ['DEP0176'],
    );
  });
});

describe('an update', () => {
  it('is not failed by maxWarnings or a target, since it accepts what they would count', async () => {
    const app = "process.emitWarning('x', 'DeprecationWarning', 'DEP0047');";
    await accepted({ 'app.js': app }, ['--max-warnings', '0', '--target-node', '26']);
  });

  it('is advised for several lines when an accepted one was edited beside a new one', async () => {
    const project = (await accepted({ 'app.js': WARN })).write({ 'app.js': [`${WARN} // edited`, `${WARN} // new`] });
    assertOutcome(await project.run(GATE), 1, /1 new warning, .* among these lines:\n {2}app\.js:1.*\n {2}app\.js:2/);
  });

  it('lists what it added and removed', async () => {
    const project = (await accepted({ 'app.js': TWO })).write({ 'app.js': CHANGED });
    assertOutcome(
      await project.run([...GATE, '--update-baseline']),
      0,
      /entries:\n {2}added: app\.js:2: Warning: brand new\n {2}removed: app\.js: Warning: gone soon/,
    );
  });
});

describe('TSWARN_BASELINE=none', () => {
  it("turns off the config file's", async () => {
    const project = new Project({ 'tswarn.json': { baseline: 'missing.json' }, 'app.js': WARN });
    assertCode(await project.run([], undefined, { env: { TSWARN_BASELINE: 'none' } }), 0);
  });
});

describe('reports from two roots', () => {
  for (const [title, top] of [
    ['in a repository', { '.git/HEAD': '' }],
    ['outside any', {}],
  ]) {
    it(`keep their files apart ${title}`, async () => {
      const project = new Project({
        ...top,
        'a/package.json': {},
        'b/package.json': {},
        'a/app.js': WARN,
        'b/app.js': WARN,
      });
      for (const cwd of 'ab') await project.run(['--report', 'r.json'], undefined, { cwd });
      const { stdout } = await project.tswarn(['report', '--format', 'github', 'a/r.json', 'b/r.json']);
      assert.deepEqual(stdout.match(/file=[^,]*/g), ['file=a/app.js', 'file=b/app.js']);
    });
  }

  it("are held to a package's baseline from the top of the repository", async () => {
    const project = new Project({ '.git/HEAD': '', 'a/package.json': {}, 'a/app.js': WARN });
    await project.run([...GATE, '--update-baseline', '--report', 'r.json'], undefined, { cwd: 'a' });
    assertCode(await project.tswarn(['report', '--baseline', 'a/b.json', 'a/r.json']), 0);
  });

  it('are annotated from the top of the repository, wherever the workspace is', async () => {
    const project = new Project({ '.git/HEAD': '', 'app.js': WARN });
    await project.entries();
    const { stdout } = await project.tswarn(['report', '--format', 'github', 'r.json'], {
      env: { GITHUB_WORKSPACE: project.path('..') },
    });
    assert.match(stdout, /file=app\.js,/);
  });
});
