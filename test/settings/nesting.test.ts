import assert from 'node:assert/strict';
import { itIsWatched, ZERO } from '../support/gate';
import { assertCode, assertOutcome, CLI, NODE, Project, summaryOf, WARN } from '../support/project';

const inner = (flags = [], script = 'app.js') => [NODE, CLI, 'run', ...flags, '--', NODE, script];
/** A program that runs a command in a workspace package. */
const inPackage = (args, env = {}) =>
  `process.exitCode = require('child_process').spawnSync(process.execPath, ${JSON.stringify(args)}, { cwd: 'packages/a', stdio: 'inherit', env: { ...process.env, ...${JSON.stringify(env)} } }).status;`;
const INNER_RUN = [`../../${CLI}`, 'run', '--', NODE, 'a.js'];
const workspace = (args, files, env) =>
  new Project({ 'app.js': inPackage(args, env), 'packages/a/package.json': {}, 'packages/a/a.js': WARN, ...files });

describe('an outer run', () => {
  it('has its -W rules hold inside an inner run', async () => {
    assertOutcome(await new Project({ 'app.js': WARN }).run(['-W', 'error'], inner()), 1, /error rule|old call/);
  });

  it('has its -W rules beat the config file that both runs read', async () => {
    const project = new Project({ 'app.js': WARN, 'tswarn.json': { filters: ['ignore::X1'] } });
    assertCode(await project.run(['-W', 'error'], inner()), 1);
  });

  it("has its file's rules hold in another root, with paths from its own", async () => {
    const project = workspace(INNER_RUN, {
      'tswarn.json': { filters: ['error:::./packages/a'] },
      'packages/a/tswarn.json': {},
    });
    assertOutcome(await project.run([]), 1, /an error rule fails this run/);
  });

  itIsWatched('in an inner run with another root', (line) =>
    workspace(INNER_RUN, { 'packages/a/a.js': line }).run(ZERO),
  );

  it('names files from its own root', async () => {
    const project = workspace(INNER_RUN);
    await project.run(['--report', 'r.json']);
    assert.equal(project.json('r.json').warnings[0].blame.filename, 'packages/a/a.js');
  });

  it('keeps the warnings of an inner run that is killed', async () => {
    const project = new Project({ 'app.js': [WARN, "process.kill(process.ppid, 'SIGKILL');"] });
    assert.match(summaryOf(await project.run([], inner())), /old call/);
  });

  it('updates a baseline on which an inner run has a gate', async () => {
    const project = new Project({ 'app.js': WARN });
    assertCode(
      await project.run(['--baseline', 'b.json', '--update-baseline'], inner(['--baseline', 'b.json', ...ZERO])),
      0,
    );
    assert.match(project.read('b.json'), /X1/);
  });
});

describe('an inner run', () => {
  it('has the stronger rules', async () => {
    assertCode(await new Project({ 'app.js': WARN }).run(['-W', 'error'], inner(['-W', 'ignore::X1'])), 0);
  });

  it("does not take the outer run's rules for unused ones of its own", async () => {
    assertCode(await new Project({ 'app.js': '' }).run(['-W', 'ignore::X1'], inner(['--unused-filters', 'error'])), 0);
  });

  itIsWatched('by a variable that a child is given', (line) =>
    workspace(['a.js'], { 'packages/a/a.js': line }, { TSWARN_MAX_WARNINGS: '0' }).run([]),
  );

  itIsWatched('by install() in a child', (line) =>
    new Project({ 'app.js': ["require('tswarn').install({ maxWarnings: 0 });", line] }).run([]),
  );

  for (const [title, args] of [
    ['an adapter', ['--require', 'tswarn/node-test', 'a.js']],
    ['a preload of its own', ['--require', 'tswarn/register', 'a.js']],
  ]) {
    itIsWatched(`by the config file of a package with ${title}`, (line) =>
      workspace(args, { 'tswarn.json': {}, 'packages/a/tswarn.json': { maxWarnings: 0 }, 'packages/a/a.js': line }).run(
        [],
      ),
    );
  }

  it('is not started by a process that tswarn only followed into such a package', async () => {
    assertCode(await workspace(['a.js'], { 'packages/a/tswarn.json': { maxWarnings: 0 } }).run([]), 0);
  });

  it('is not started by the settings that the outer run read too', async () => {
    const project = new Project({ 'app.js': WARN, 'tswarn.json': { maxWarnings: 0 } });
    assertCode(await project.run(['--max-warnings', '1'], undefined, { env: { TSWARN_MAX_WARNINGS: '0' } }), 0);
  });
});

describe('an inner target on the baseline that an outer run is writing', () => {
  it('stands down, and its calls are accepted', async () => {
    const project = new Project({ 'app.js': "require('_stream_readable');" });
    const inner = [
      process.execPath,
      'node_modules/tswarn/dist/cli.js',
      'run',
      '--target-node',
      '26',
      '--baseline',
      'b.json',
    ];
    const command = [...inner, '--', process.execPath, '-e', "try { require('./app.js'); } catch {}"];
    assertCode(await project.run(['--baseline', 'b.json', '--update-baseline'], command), 0);
    assertCode(await project.node(command.slice(1)), 0);
  });
});
