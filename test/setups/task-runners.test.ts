import assert from 'node:assert/strict';
import { delimiter, join } from 'node:path';
import { itIsWatched, ZERO } from '../support/gate';
import { installed } from '../support/installs';
import { assertCode, assertOutcome, CLI, Project, WARN } from '../support/project';

const QUIET = { DO_NOT_TRACK: '1', TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1', NX_DAEMON: 'false' };
const OWN_OPTIONS = 'NODE_OPTIONS=--max-old-space-size=2048';

function runScript(spec, bin, args, script, line, files = {}) {
  const parent = installed(spec);
  const manifest = {
    name: 'app',
    version: '1.0.0',
    license: 'MIT',
    scripts: { work: script },
    ...files['package.json'],
  };
  const project = new Project(
    { '.npmrc': 'update-notifier=false', ...files, 'package.json': manifest, 'app.js': line },
    { parent },
  );
  const command = [join(parent, 'node_modules/.bin', bin), ...args];
  return { project, run: (flags = ZERO, env = {}) => project.run(flags, command, { env: { ...QUIET, ...env } }) };
}

describe('a gate', () => {
  itIsWatched('under cross-env', (line) =>
    runScript('cross-env@7.0.3', 'cross-env', [OWN_OPTIONS, 'node', 'app.js'], '', line).run(),
  );

  for (const [spec, bin] of [
    ['yarn@1.22.22', 'yarn'],
    ['pnpm@10.18.0', 'pnpm'],
  ]) {
    itIsWatched(`in a script that sets NODE_OPTIONS under ${spec}`, (line) =>
      runScript(spec, bin, ['run', 'work'], 'sh work.sh', line, { 'work.sh': `${OWN_OPTIONS} node app.js` }).run(),
    );
  }
});

describe('a gate on turbo', () => {
  const turbo = (script, line) =>
    runScript('turbo@2.11.14', 'turbo', ['run', 'work', '--no-daemon'], script, line, {
      'package.json': { packageManager: 'npm@11.19.1' },
      'turbo.json': { tasks: { work: { inputs: ['app.js'] } } },
    });

  itIsWatched('in a task', (line) => turbo('node app.js', line).run());
  itIsWatched('in a task that sets NODE_OPTIONS', (line) => turbo(`${OWN_OPTIONS} node app.js`, line).run());

  it('runs a task again that is in the cache, and says so', async () => {
    const { run } = turbo('node app.js', WARN);
    assertCode(await run([]), 0);
    assertOutcome(await run(), 1, /turned turbo's cache off with TURBO_FORCE=true.*1 group of warnings/s);
  });

  it("obeys the user's own TURBO_FORCE, and then does not pass on a cache hit", async () => {
    const { run } = turbo('node app.js', '');
    assertCode(await run(), 0);
    assertOutcome(
      await run(ZERO, { TURBO_FORCE: 'false' }),
      1,
      /keeps turbo's cache on.*Only (npm and )?turbo ran, and no program/s,
    );
  });

  it('leaves the cache on with allowIncomplete', async () => {
    const { run } = turbo('node app.js', '');
    await run();
    assert.match((await run([...ZERO, '--allow-incomplete'])).stdout, /cache hit/);
  });
});

describe('a gate on nx', () => {
  it('runs a task again that is in the cache, and says so', async () => {
    const { run } = runScript('nx@21.6.3', 'nx', ['run', 'app:work'], 'node app.js', WARN, {
      'package.json': { nx: {} },
      'nx.json': { targetDefaults: { work: { cache: true, inputs: ['{projectRoot}/app.js'] } } },
    });
    const flags = ['--report', 'r.json'];
    assertCode(await run(flags), 0);
    assert.match((await run(flags)).stdout, /local cache|existing outputs match the cache/);
    assertOutcome(await run(), 1, /app\.js:1: .*old call.*turned nx's cache off/s);
  });
});

describe("under Yarn 1, tswarn's own command line", () => {
  function yarn(line, scripts, ...words) {
    const parent = installed('yarn@1.22.22');
    const project = new Project({ 'package.json': { license: 'MIT', scripts }, 'app.js': line }, { parent });
    return project.node([join(parent, 'node_modules/yarn/bin/yarn.js'), ...words]);
  }
  const tswarn = `node ${CLI}`;

  for (const [scripts, words] of [
    [{ tswarn }, ['tswarn', 'run', ...ZERO, '--', 'node', 'app.js']],
    [{ tswarn }, ['-s', 'run', 'tswarn', 'run', ...ZERO, 'node', 'app.js', '--', 'more']],
    [{ gate: `${tswarn} run` }, ['gate', '--max-warnings=0', '--', 'node', 'app.js']],
  ])
    itIsWatched(`as in yarn ${words.join(' ')}`, (line) => yarn(line, scripts, ...words));

  it("takes no flag that was typed for a script's own command", async () =>
    assertOutcome(
      await yarn(WARN, { test: `${tswarn} run -- node app.js` }, 'test', ...ZERO, '--', 'more'),
      0,
      /1 warning in 1 group/,
    ));
});

describe("what only a probe saw in Yarn's own code", () => {
  const run = (line) => runScript('yarn@1.22.22', 'yarn', ['-s', 'run', 'work'], 'node app.js', line);

  it('fails no gate, while the same call in the project does', async () => {
    assertOutcome(await run('').run(['--every-call', ...ZERO]), 0, /found no warnings/);
    const result = await run("require('node:url').parse('http://localhost/');").run(['--every-call', ...ZERO]);
    assertOutcome(result, 1, /app\.js:1.*DEP0169.*1 group of warnings/s);
  });

  it('is in the report of an audit, and fails no gate there either', async () => {
    const { project } = run('');
    const yarn = join(project.root, '../node_modules/.bin/yarn');
    assertCode(await project.tswarn(['audit', '--report', 'r.json', ...ZERO, '--', yarn, '-s', 'run', 'work']), 0);
    assert.ok(project.json('r.json').warnings.some(({ blame, advisory }) => blame?.package === 'yarn' && advisory));
  });
});

describe('tswarn init at the top of a workspace', () => {
  for (const [manager, spec, starter, files, script] of [
    ['npm', 'yarn@1.22.22', 'npx', {}, 'npm test --workspaces'],
    [
      'pnpm',
      'pnpm@10.18.0',
      'pnpm',
      { 'pnpm-lock.yaml': '', 'pnpm-workspace.yaml': 'packages: [api]' },
      'pnpm -r test',
    ],
    ['yarn', 'yarn@1.22.22', 'yarn', { 'yarn.lock': '' }, 'yarn workspaces run test'],
  ]) {
    it(`runs the test script with ${manager}, and prints a step that catches a new warning`, async () => {
      const parent = installed(spec);
      const project = new Project(
        {
          ...files,
          '.npmrc': 'update-notifier=false',
          'package.json': { private: true, workspaces: ['api'], scripts: { test: script } },
          'api/package.json': { name: 'api', version: '1.0.0', scripts: { test: 'node app.js' } },
          'api/app.js': 'new Buffer(1);',
        },
        { parent },
      );
      const options = { env: { PATH: `${join(parent, 'node_modules/.bin')}${delimiter}${process.env.PATH}` } };
      const step = new RegExp(`with 1 entry.*api/app\\.js:1.*\\n  ${starter} tswarn run -- ${manager} test\\n$`, 's');
      assertOutcome(await project.tswarn(['init'], options), 0, step);
      project.write({ 'api/app.js': ['new Buffer(1);', 'new Buffer(2);'] });
      assertOutcome(await project.run([], [manager, 'test'], options), 1, /1 new warning.*api\/app\.js:2/s);
    });
  }
});
