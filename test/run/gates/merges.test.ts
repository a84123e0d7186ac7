import assert from 'node:assert/strict';
import fs from 'node:fs';
import { assertCode, assertOutcome, IS_WINDOWS, NODE, Project, printed, WARN } from '../../support/project';

const reportOf = (fields = {}) => ({ version: 3, kind: 'run', warnings: [], unusedFilters: [], ...fields });
const ENTRY = { name: 'Warning', message: 'old', outcome: 'collected', count: 1 };

describe('a merge', () => {
  it('does not read its own earlier output back in, unless a shard of that is gone', async () => {
    const project = new Project({ 'r/a.json': reportOf({ warnings: [ENTRY] }), 'r/b.json': reportOf() });
    const merge = () => project.tswarn(['report', '--max-warnings', '0', '--report', 'r/all.json', 'r']);
    assertCode(await merge(), 1);
    fs.rmSync(project.path('r/a.json'));
    assertCode(await merge(), 1);
    project.write({ 'r/a.json': reportOf() });
    assertCode(await merge(), 0);
    assert.deepEqual(project.json('r/all.json').warnings, []);
  });

  it('fails the target gate if one run did not look ahead, also through a merged report', async () => {
    const project = new Project({ 'r/a.json': reportOf({ targetNode: 26 }), 'r/b.json': reportOf() });
    assertCode(await project.tswarn(['report', '--target-node', '26', 'r/a.json']), 0);
    await project.tswarn(['report', '--report', 'all.json', 'r']);
    for (const input of ['r', 'all.json'])
      assertOutcome(
        await project.tswarn(['report', '--target-node', '26', input]),
        1,
        /^(?!.*found nothing).*without a target/s,
      );
  });

  it("prunes none of Node's codes that one run's version could not have seen", async () => {
    const accepted = [{ file: 'a.js', name: 'DeprecationWarning', code: 'DEP0169', count: 1 }];
    const project = new Project({
      'b.json': { version: 4, node: [24], accepted },
      'r/a.json': reportOf({ node: [24] }),
      'r/b.json': reportOf({ node: [20] }),
    });
    const result = await project.tswarn(['report', '--baseline', 'b.json', '--prune-baseline', 'r']);
    assertOutcome(result, 0, /this run was on Node 20, .*nothing to prune/s);
    assert.deepEqual(project.json('b.json').accepted, accepted);
  });

  it('lists a rule as unused if the other run did not have it', async () => {
    const project = new Project({ 'app.js': WARN });
    await project.run(['-W', 'ignore:never', '--report', 'r/a.json']);
    await project.run(['--report', 'r/b.json']);
    assertOutcome(await project.tswarn(['report', '--unused-filters', 'error', 'r']), 1, /ignore:never/);
  });

  it('counts a run once, if it also comes through a merged report or a link', async () => {
    const project = new Project({ 'r/1.json': reportOf({ warnings: [ENTRY] }), 'r/2.json': reportOf() });
    await project.tswarn(['report', '--report', 'r/all.json', 'r']);
    if (!IS_WINDOWS) fs.symlinkSync('1.json', project.path('r/latest.json'));
    for (const inputs of [['r'], ['r/all.json'], ['r/all.json', 'r/1.json']]) {
      const { warnings, runs } = printed(
        await project.tswarn(['report', '--format', 'json', '--expect', '2', ...inputs]),
      );
      assert.deepEqual([warnings[0].count, runs.map(({ file }) => file)], [1, ['r/1.json', 'r/2.json']]);
    }
  });

  it('counts two shards with identical reports as two runs', async () => {
    const project = new Project({ 'r/1/report.json': reportOf(), 'r/2/report.json': reportOf() });
    assertCode(await project.tswarn(['report', '--expect', '2', '--report', 'r/all.json', 'r']), 0);
    assertCode(await project.tswarn(['report', '--expect', '2', 'r']), 0);
  });

  it('does not count an earlier merge of a shard beside its new report', async () => {
    const project = new Project({ 'r/1.json': reportOf() });
    await project.tswarn(['report', '--report', 'r/all.json', 'r']);
    project.write({ 'r/1.json': reportOf({ warnings: [ENTRY] }) });
    assertOutcome(await project.tswarn(['report', '--expect', '2', 'r']), 1, /reports of 1 distinct run/);
  });

  it("replaces an earlier merge or an input, but not another run's report", async () => {
    const project = new Project({ '1.json': reportOf({ warnings: [ENTRY] }), '2.json': reportOf() });
    const before = project.read('1.json');
    assertOutcome(await project.tswarn(['report', '--report', '1.json', '2.json']), 2, /report of a single run/);
    assert.equal(project.read('1.json'), before);
    assertCode(await project.tswarn(['report', '--report', '1.json', '1.json', '2.json']), 0);
    assert.equal(project.json('1.json').runs.length, 2);
    assertCode(await project.tswarn(['report', '--report', '1.json', '2.json']), 0);
    assert.equal(project.json('1.json').runs.length, 1);
  });

  it('leaves out a baseline that lies among the reports, and names one that is given as a report', async () => {
    const project = new Project({ 'r/1.json': reportOf(), 'r/b.json': { version: 4, accepted: [] } });
    for (const words of [['r'], ['--baseline', 'r/b.json', 'r/1.json', 'r/b.json']])
      assertCode(await project.tswarn(['report', '--expect', '1', ...words]), 0);
    assertOutcome(await project.tswarn(['report', 'r/b.json']), 2, /It is a baseline\.\n.*--baseline/);
  });

  it('is incomplete if it cannot tell where two packages are', async () => {
    const project = new Project({
      'r/x.json': reportOf({ packageName: 'x' }),
      'r/y.json': reportOf({ packageName: 'y' }),
    });
    assertOutcome(await project.tswarn(['report', '--max-warnings', '0', 'r']), 1, /come from different packages/);
  });
});

for (const [layout, files] of Object.entries({ 'a repository': { '.git/HEAD': '' }, 'no repository': {} })) {
  describe(`a baseline at the top of ${layout}, used from a workspace`, () => {
    const SAYS_PATH = "process.emitWarning('see ' + __filename);";
    const inWorkspace = (project, name, ...flags) =>
      project.run(['--baseline', '../../b.json', ...flags], undefined, { cwd: `pk/${name}` });

    async function accepted() {
      const project = new Project({
        ...files,
        'app.js': [WARN, "require('./pk/y/app.js');"],
        'pk/x/package.json': {},
        'pk/x/app.js': '',
        'pk/y/package.json': {},
        'pk/y/app.js': [WARN, SAYS_PATH],
      });
      assertCode(await project.run(['--baseline', 'b.json', '--update-baseline']), 0);
      return project;
    }

    it("accepts that workspace's entries, and no other file of the same name", async () => {
      const project = await accepted();
      assertOutcome(await inWorkspace(project, 'y'), 0, /^(?!.*no longer occur).*accepts 2 warnings/s);
      project.write({ 'pk/x/app.js': WARN });
      assertOutcome(await inWorkspace(project, 'x'), 1, /1 new warning.*\n {2}app\.js:1/);
    });

    it("keeps its root and the other workspaces' entries in an update", async () => {
      const project = await accepted();
      project.write({ 'pk/x/app.js': WARN });
      assertCode(await inWorkspace(project, 'x', '--update-baseline'), 0);
      assert.deepEqual(
        project.json('b.json').accepted.map(({ file }) => file),
        ['app.js', 'pk/x/app.js', 'pk/y/app.js', 'pk/y/app.js'],
      );
      assertCode(await project.run(['--baseline', 'b.json'], [NODE, '-r', './pk/x/app.js', 'app.js']), 0);
    });
  });
}

describe('a project that was moved into a larger repository with its baseline', () => {
  it('still passes', async () => {
    const accepted = [{ file: 'app.js', name: 'DeprecationWarning', code: 'X1', count: 1 }];
    const project = new Project({
      '.git/HEAD': '',
      'web/package.json': {},
      'web/app.js': WARN,
      'web/b.json': { version: 4, root: '.', accepted },
    });
    assertOutcome(await project.run(['--baseline', 'b.json'], undefined, { cwd: 'web' }), 0, /accepts 1 warning/);
  });
});
