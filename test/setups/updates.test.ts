import assert from 'node:assert/strict';
import { calls, FINE, OLD, oldProjects, resultsOf, through, trialsIn, upgrade } from '../support/old-project';
import { assertCode, assertOutcome, Project } from '../support/project';

/** It fails on the target, and no probe knows why. */
const UNFORESEEN = "'use strict'; module.exports = () => { global.navigator = {}; };";

describe('--try-updates', () => {
  const oldProject = oldProjects();

  it('advises the smallest steps in one trial, runs no install script, and its commands fix the project', async () => {
    const scripts = { postinstall: 'node -e "process.exit(process.env.IS_BY_HAND ? 0 : 1)"' };
    const { tryUpdates, follow } = await oldProject({
      old: { 'leaf@1.0.0': OLD, 'mid@1.0.0': through('leaf'), 'lib@1.0.0': OLD },
      newer: {
        'leaf@1.0.1': FINE,
        'mid@2.0.0': FINE,
        'lib@2.0.0': [FINE, { scripts }],
        'lib@3.0.0': [FINE, { engines: { node: '>=22' } }],
      },
      direct: ['mid', 'lib'],
    });
    const result = await tryUpdates(upgrade());
    assertOutcome(
      result,
      1,
      /Fails on Node 26.*Updates, each tried.*A new major.*did not run the install script of lib/s,
    );
    assert.match(result.stderr, /With these updates, the command passes on Node 26.*The upgrade is done.*\s*$/);
    assert.deepEqual(
      result.updates.map(({ command }) => command),
      ['npm update leaf', 'npm install lib@2.0.0'],
    );
    assert.deepEqual(result.updates[0].changed, [{ package: 'leaf', from: '1.0.0', to: '1.0.1' }]);
    assert.equal(trialsIn(result), 1);
    await follow(result);
  });

  it('ends every format with the failures that are left', async () => {
    const { report, tryUpdates } = await oldProject({
      old: { 'mended@1.0.0': OLD },
      newer: { 'mended@1.0.1': FINE },
      direct: ['mended'],
      files: { 'app.js': [...calls('mended'), "require('util').isRegExp(1);"] },
    });
    const { afterUpdates, stderr } = await tryUpdates(upgrade());
    assert.deepEqual([afterUpdates.verdict, afterUpdates.failures.map(({ code }) => code)], ['fails', ['DEP0055']]);
    const formats = ['text', 'markdown', 'github'].map((format) =>
      new Project().tswarn(['report', '--format', format, report]),
    );
    for (const text of [stderr, ...(await Promise.all(formats)).map(({ stdout }) => stdout)]) {
      assert.match(
        text.replaceAll('%2C', ',').split('Changes mended').at(-1),
        /With these updates, 1 failure is left on Node 26.*isRegExp/s,
      );
    }
  });

  it('says what is left, where that fails on the current Node too', async () => {
    const { tryUpdates } = await oldProject({
      old: { 'early@1.0.0': OLD },
      newer: { 'early@1.0.1': FINE },
      direct: ['early'],
      files: { 'app.js': [...calls('early'), "throw new Error('broken for years');"] },
    });
    assertOutcome(
      await tryUpdates(upgrade()),
      1,
      /nothing fails on Node 26\S+ alone\. 1 failure is left on both Nodes\. Left to do:.*broken for years/s,
    );
  });

  it('finds a major in between, where the newest breaks the project', async () => {
    const GONE = 'module.exports = {};';
    const { tryUpdates, follow } = await oldProject({
      old: { 'ladder@1.0.0': OLD },
      newer: {
        'ladder@2.0.0': OLD,
        'ladder@3.0.0': FINE,
        'ladder@4.0.0': GONE,
        'ladder@5.0.0': GONE,
        'ladder@6.0.0': GONE,
      },
      direct: ['ladder'],
    });
    const result = await tryUpdates(upgrade());
    assert.equal(result.updates[0].command, 'npm install ladder@3.0.0', result.all);
    await follow(result);
  });

  it('passes over a deprecated release, and offers an override beside a new major', async () => {
    const { tryUpdates } = await oldProject({
      old: { 'guilty@1.0.0': OLD, 'strict@1.0.0': through('guilty', '1.0.0') },
      newer: { 'guilty@1.0.2': FINE, 'strict@2.0.0': FINE, 'strict@2.0.1': [FINE, { deprecated: 'a bad build' }] },
      direct: ['strict'],
    });
    const [{ command, override }] = (await tryUpdates(upgrade())).updates;
    assert.equal(command, 'npm install strict@2.0.0');
    assert.match(override, /^npm pkg set .overrides\[strict\]\[guilty\]=1\.0\.2. && npm install$/);
  });

  it('tries what the failing file loads, for a failure that names no package', async () => {
    const { tryUpdates, follow } = await oldProject({
      old: { 'sum@1.0.0': "module.exports = () => (require('util').isDate ? 1 : 0);", 'bystander@1.0.0': FINE },
      newer: { 'sum@1.0.1': 'module.exports = () => 1;', 'bystander@1.0.1': FINE },
      direct: ['bystander', 'sum'],
      files: { 'app.js': [...calls('bystander'), "require('assert').equal(require('sum')(), 1);"] },
    });
    const result = await tryUpdates(upgrade());
    assert.deepEqual(resultsOf(result), { sum: 'fixes' }, result.all);
    await follow(result);
  });

  it('tries what the program loads, for a failure that names no file either', async () => {
    const { tryUpdates, follow } = await oldProject({
      old: { 'client@1.0.0': "module.exports = () => { if (!require('util').isDate) process.exit(4); };" },
      newer: { 'client@1.0.1': FINE },
      direct: ['client'],
    });
    await follow(await tryUpdates(upgrade()));
  });

  it('does not call an update broken for want of its install script', async () => {
    const scripts = { postinstall: "node -e \"fs.writeFileSync('built.js', '')\"" };
    const { tryUpdates } = await oldProject({
      old: { 'native@1.0.0': OLD },
      newer: { 'native@2.0.0': [`require('./built.js'); ${FINE}`, { scripts }] },
      direct: ['native'],
    });
    const [{ result, reason }] = (await tryUpdates(upgrade())).updates;
    assert.equal(result, 'not-tried');
    assert.match(reason, /does not run the install script of native/);
  });

  it('tells each result apart, in an audit, and prints them from the report', async () => {
    const names = ['fixed', 'breaks', 'stays', 'last', 'broken-install', 'too-new'];
    const { report, tryUpdates } = await oldProject({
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
      /too-new 2\.0\.0 was skipped, since it needs Node >=99/,
    ]) {
      assert.match(result.stderr, text);
    }
    const { stdout } = await new Project().tswarn(['report', '--format', 'markdown', report]);
    assert.match(stdout, /^## Updates.*\n- npm update fixed: fixes util\.isDate\(\)/s);
  });

  it("works under Yarn's Plug'n'Play", async () => {
    const { tryUpdates } = await oldProject({
      old: { 'zipped@1.0.0': OLD, 'zipper@1.0.0': through('zipped') },
      newer: { 'zipped@1.0.1': FINE },
      direct: ['zipper'],
      files: { '.yarnrc.yml': '' },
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
      /picky 1\.0\.0: this is the newest release\.\n +It warns about your own code\. Change app\.js:1\./,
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

    it('in a Bun project, even beside an old lock file of npm', async () => {
      subject.project.write({ 'bun.lock': '{}' });
      assertNotTried(await subject.tryUpdates(['audit']), /uses bun, and tswarn knows only/);
    });
  });
});
