import assert from 'node:assert/strict';
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeBinary } from '../support/installs';
import { assertCode, assertOutcome, IS_WINDOWS, NODE, Project, REPOSITORY } from '../support/project';
import { Registry } from '../support/registry';
import { TARGET } from '../support/upgrade';

const OLD = "module.exports = () => require('util').isDate(1);";
const FINE = 'module.exports = () => false;';
/** It fails on the target, and no probe knows why. */
const UNFORESEEN = "'use strict'; module.exports = () => { global.navigator = {}; };";
const through = (name) => [`module.exports = require('${name}');`, { dependencies: { [name]: '^1.0.0' } }];
const calls = (...names) => names.map((name) => `require('${name}')();`);
const resultsOf = ({ updates }) => Object.fromEntries(updates.map((update) => [update.package, update.result]));
const trialsIn = ({ stderr }) => stderr.match(/^tswarn: trial \d+/gm)?.length ?? 0;

describe('--try-updates', () => {
  let registry;
  before(async () => {
    registry = await Registry.start();
  });
  after(() => registry.stop());

  /** A project that was installed before the `newer` releases came out. */
  async function oldProject({ old, newer = {}, direct, files, manager = 'npm' }) {
    await registry.publish(old);
    const dependencies = Object.fromEntries(direct.map((name) => [name, '^1.0.0']));
    const project = new Project(
      { 'package.json': { name: 'app', dependencies }, 'app.js': calls(...direct), ...files },
      { bare: true },
    );
    mkdirSync(`${project.root}.tmp`);
    const env = { ...registry.environmentFor(manager), TMPDIR: `${project.root}.tmp`, TEMP: `${project.root}.tmp` };
    const shell = (line, more) => project.start(line, [], { shell: true, env: { ...env, ...more } }).ended;
    assertCode(await shell(`${manager.split(' ')[0].toLowerCase()} install`), 0);
    await registry.publish(newer);

    const start = (words, command = ['node', 'app.js'], more = {}) => {
      const args = [
        join(REPOSITORY, 'dist/cli.js'),
        ...words,
        '--try-updates',
        '--report',
        `${project.root}.json`,
        '--',
        ...command,
      ];
      return project.start(NODE, args, { env: { ...env, ...more } });
    };
    const snapshot = () =>
      readdirSync(project.root, { recursive: true }).map((name) => [name, lstatSync(project.path(name)).mtimeMs]);
    const leftovers = () => readdirSync(env.TMPDIR).filter((name) => name.startsWith('tswarn'));
    async function tryUpdates(...args) {
      const before = snapshot();
      const result = await start(...args).ended;
      assert.deepEqual(snapshot(), before);
      assert.deepEqual(leftovers(), []);
      assert.ok(existsSync(`${project.root}.json`), result.all);
      return { ...result, updates: JSON.parse(readFileSync(`${project.root}.json`, 'utf8')).updates };
    }
    return { project, shell, start, leftovers, tryUpdates };
  }
  const upgrade = () => ['upgrade', '--node', nodeBinary(TARGET)];

  for (const [index, [manager, commands, files]] of [
    ['npm', ['npm update mid0 leaf0', 'npm install lib0@2.0.0']],
    ['pnpm', ['pnpm update --no-save mid1 leaf1', "pnpm add 'lib1@^2.0.0'"]],
    ['Yarn 1', ['yarn upgrade mid2', "yarn add 'lib2@^2.0.0'"]],
    [
      'Yarn 4',
      ['yarn up --recursive mid3 leaf3', "yarn add 'lib3@^2.0.0'"],
      { 'yarn.lock': '', '.yarnrc.yml': 'nodeLinker: node-modules' },
    ],
  ].entries()) {
    it(`advises the smallest step with ${manager}, runs no install script, and its commands fix the project`, async function () {
      if (IS_WINDOWS && manager !== 'npm') this.skip(); // These link packages through junctions, which Wine lacks.
      const [mid, leaf, lib] = ['mid', 'leaf', 'lib'].map((name) => name + index);
      const scripts = { postinstall: 'node -e "process.exit(process.env.IS_BY_HAND ? 0 : 1)"' };
      const { shell, tryUpdates } = await oldProject({
        old: { [`${leaf}@1.0.0`]: OLD, [`${mid}@1.0.0`]: through(leaf), [`${lib}@1.0.0`]: OLD },
        newer: {
          [`${leaf}@1.0.1`]: FINE,
          [`${mid}@2.0.0`]: FINE,
          [`${lib}@2.0.0`]: [FINE, { scripts }],
          [`${lib}@3.0.0`]: [FINE, { engines: { node: '>=22' } }],
        },
        direct: [mid, lib],
        files,
        manager,
      });
      const result = await tryUpdates(upgrade());
      assertOutcome(result, 1, /Fails on Node 26.*Updates, each tried.*A new major/s);
      assert.deepEqual(
        result.updates.map(({ command }) => command),
        commands,
        result.all,
      );
      assert.deepEqual(result.updates[0].changed, [{ package: leaf, from: '1.0.0', to: '1.0.1' }]);
      assert.equal(trialsIn(result), 1);
      // npm would otherwise trust what it has cached, for some minutes.
      for (const command of commands)
        assertCode(await shell(command, { IS_BY_HAND: '1', npm_config_prefer_online: 'true' }), 0);
      assertCode(await shell(`"${nodeBinary(TARGET)}" app.js`), 0);
    });
  }

  it('tells each result apart, in an audit, and prints them from the report', async () => {
    const names = ['fixed', 'breaks', 'stays', 'last', 'broken-install', 'too-new'];
    const { project, tryUpdates } = await oldProject({
      old: {
        ...Object.fromEntries(names.map((name) => [`${name}@1.0.0`, OLD])),
        'last@1.0.0': [OLD, { deprecated: 'use another' }],
      },
      newer: {
        'fixed@1.1.0': FINE,
        'breaks@2.0.0': 'module.exports = {};',
        'stays@2.0.0': OLD,
        'broken-install@2.0.0': [FINE, { dependencies: { 'never-published': '1' } }],
        'too-new@2.0.0': [FINE, { engines: { node: '>=99' } }],
      },
      direct: names,
    });
    const result = await tryUpdates(['audit']);
    assertCode(result, 0);
    assert.deepEqual(
      resultsOf(result),
      {
        fixed: 'fixes',
        breaks: 'fixes-but-fails',
        stays: 'no-effect',
        last: 'newest',
        'broken-install': 'not-tried',
        'too-new': 'no-effect',
      },
      result.all,
    );
    for (const text of [
      /breaks 2\.0\.0: .* no longer seen, but the command fails: TypeError/,
      /It is deprecated: use another/,
      /npm install broken-install@2\.0\.0 failed: .*404/,
      /too-new 2\.0\.0 was passed over, since it needs Node >=99/,
    ]) {
      assert.match(result.stderr, text);
    }
    const { stdout } = await new Project().tswarn(['report', '--format', 'markdown', `${project.root}.json`]);
    assert.match(stdout, /^## Updates.*\n- npm update fixed: fixes util\.isDate\(\)/s);
  });

  it("works under Yarn's Plug'n'Play", async () => {
    const { tryUpdates } = await oldProject({
      old: { 'zipped@1.0.0': OLD, 'zipper@1.0.0': through('zipped') },
      newer: { 'zipped@1.0.1': FINE },
      direct: ['zipper'],
      files: { 'yarn.lock': '' },
      manager: 'Yarn 4',
    });
    const result = await tryUpdates(['audit'], ['node', '--require', './.pnp.cjs', 'app.js']);
    assert.deepEqual(resultsOf(result), { zipper: 'fixes' }, result.all);
  });

  it("points to the project's line, where a package only objects to that", async () => {
    const objects = "module.exports = () => process.emitWarning('pass a name', 'DeprecationWarning');";
    const { tryUpdates } = await oldProject({
      old: { 'picky@1.0.0': objects, 'relents@1.0.0': objects },
      newer: { 'relents@2.0.0': FINE },
      direct: ['picky', 'relents'],
    });
    const { stderr, updates } = await tryUpdates(['audit']);
    assert.deepEqual(
      updates.map(({ ownLines }) => ownLines),
      [['app.js:2'], ['app.js:1']],
    );
    assert.match(stderr, /Change app\.js:2 first: a release that no longer warns may have removed what you use/);
    assert.match(
      stderr,
      /picky 1\.0\.0: this is the newest release\.\n +It objects to your own code\. Change app\.js:1\./,
    );
  });

  it('goes on to a failure that the first one hid', async () => {
    const { tryUpdates } = await oldProject({
      old: { 'first@1.0.0': OLD, 'second@1.0.0': UNFORESEEN },
      newer: { 'first@1.0.1': FINE, 'second@1.0.1': FINE },
      direct: ['first', 'second'],
    });
    const result = await tryUpdates(upgrade());
    assert.deepEqual(resultsOf(result), { first: 'fixes', second: 'fixes' }, result.all);
    assert.equal(trialsIn(result), 2);
  });

  it("names an override of the project's that keeps an update from helping", async () => {
    const { tryUpdates } = await oldProject({
      old: { 'held@1.0.0': OLD, 'holder@1.0.0': through('held') },
      newer: { 'held@1.0.1': FINE },
      direct: ['holder'],
      files: { 'package.json': { dependencies: { holder: '^1.0.0' }, overrides: { held: '1.0.0' } } },
    });
    assertOutcome(await tryUpdates(['audit']), 0, /holder 1\.0\.0: .* package\.json overrides held: lift that/);
  });

  it('updates the workspace that has the dependency', async function () {
    if (IS_WINDOWS) this.skip(); // npm links a workspace through a junction, which Wine lacks.
    const { tryUpdates } = await oldProject({
      old: { 'inner@1.0.0': OLD },
      newer: { 'inner@2.0.0': FINE },
      direct: [],
      files: {
        'package.json': { name: 'top', workspaces: ['packages/*'] },
        'packages/web/package.json': { name: 'web', version: '1.0.0', dependencies: { inner: '^1.0.0' } },
        'packages/web/index.js': calls('inner'),
        'app.js': "require('web');",
      },
    });
    const [{ command, result }] = (await tryUpdates(['audit'])).updates;
    assert.deepEqual(
      { command, result },
      { command: 'npm install inner@2.0.0 --workspace packages/web', result: 'fixes' },
    );
  });

  describe('tries nothing, and says why,', () => {
    let subject;
    before(async () => {
      subject = await oldProject({ old: { 'plain@1.0.0': OLD }, newer: { 'plain@1.0.1': FINE }, direct: ['plain'] });
    });
    const assertNotTried = ({ updates: [{ result, reason }], all }, pattern) => {
      assert.equal(result, 'not-tried', all);
      assert.match(reason, pattern);
    };

    it('without a registry, although the cache has an answer', async () =>
      assertNotTried(
        await subject.tryUpdates(['audit'], undefined, { npm_config_offline: 'true' }),
        /registry gave no answer/,
      ));

    it('for a command that names the project by its full path', async () =>
      assertNotTried(
        await subject.tryUpdates(['audit'], ['node', subject.project.path('app.js')]),
        /still reach the project itself/,
      ));

    it('for a program that loads the project by its full path', async () => {
      subject.project.write({ 'stray.js': `require(${JSON.stringify(subject.project.path('app.js'))});` });
      assertNotTried(
        await subject.tryUpdates(['audit'], ['node', 'stray.js']),
        /still reach the project itself, at .*app\.js/,
      );
    });

    it('for a command that fails in any copy', async () => {
      subject.project.write({
        'picky.js': ["require('./app.js');", "if (__dirname.includes('tswarn-copy')) throw new Error('not here');"],
      });
      assertNotTried(
        await subject.tryUpdates(['audit'], ['node', 'picky.js']),
        /even without an update: Error: not here/,
      );
    });

    it('after Ctrl-C, which leaves no copy behind', async function () {
      if (IS_WINDOWS) this.skip(); // Windows has no way to send it to one child.
      subject.project.write({
        'slow.js': ["require('./app.js');", "if (__dirname.includes('tswarn-copy')) setInterval(Date, 1000);"],
      });
      const { child, waitFor, ended } = subject.start(['audit'], ['node', 'slow.js']);
      await waitFor(/trial 1/);
      child.kill('SIGINT');
      assertOutcome(await ended, 130, /plain 1\.0\.0: not tried\. It was interrupted/);
      assert.deepEqual(subject.leftovers(), []);
    });
  });
});
