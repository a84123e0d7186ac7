// What a search may claim where the project is not a plain one: workspaces, patches, pinned engines and flaky tests.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installed } from '../support/installs';
import { calls, FINE, OLD, oldProjects, resultsOf, through, trialsIn, upgrade } from '../support/old-project';
import { assertCode, assertOutcome, IS_WINDOWS } from '../support/project';
import { programOf } from '../support/registry';

const IN_COPY = "__dirname.includes('tswarn-copy')";
const ON_TARGET = 'parseInt(process.versions.node) > 24';
const patchOf = (path, code) =>
  `diff --git a/${path} b/${path}\n--- a/${path}\n+++ b/${path}\n@@ -1 +1,2 @@\n ${code}\n+module.exports.isPatched = true;\n`;

(IS_WINDOWS ? describe.skip : describe)('an upgrade', () => {
  const oldProject = oldProjects();
  const stale = (name, more) =>
    oldProject({ old: { [`${name}@1.0.0`]: OLD }, newer: { [`${name}@1.0.1`]: FINE }, direct: [name], ...more });

  it("updates what a workspace brings, and never takes the registry's package of a workspace's name", async () => {
    const { tryUpdates } = await oldProject({
      manager: 'Yarn 1',
      old: { 'brought@1.0.0': OLD },
      newer: { 'brought@1.0.1': FINE, 'sibling@2.0.0': FINE },
      direct: [],
      files: {
        'package.json': { private: true, workspaces: ['packages/*'], dependencies: { sibling: '^1.0.0' } },
        'packages/sibling/package.json': { name: 'sibling', version: '1.0.0', dependencies: { brought: '^1.0.0' } },
        'packages/sibling/index.js': "module.exports = require('brought');",
        'app.js': [...calls('sibling'), `if (${ON_TARGET}) throw new Error('our own bug');`],
      },
    });
    const result = await tryUpdates(upgrade());
    assert.deepEqual(resultsOf(result), { brought: 'fixes' }, result.all);
    assert.doesNotMatch(result.stderr, /releases of.*sibling/);
  });

  for (const [manager, setting, fields, files] of [
    ['Yarn 1', 'engines.node', { engines: { node: '22.x' } }],
    ['npm 10', 'devEngines.runtime', { devEngines: { runtime: { name: 'node', version: '22.x' } } }],
    ['pnpm 10', 'engine-strict', { engines: { node: '22.x' } }, { '.npmrc': 'engine-strict=true' }],
  ]) {
    it(`under ${manager}, reaches the target in spite of ${setting}, and applies the update`, async () => {
      const name = `pinned-${manager.replace(' ', '').toLowerCase()}`;
      const manifest = { name: 'app', scripts: { test: 'node app.js' }, dependencies: { [name]: '^1.0.0' }, ...fields };
      const { project, apply } = await stale(name, { manager, files: { 'package.json': manifest, ...files } });
      const result = await apply([programOf(manager), 'test']);
      assertOutcome(result, 0, new RegExp(`${setting} is turned off.*Fails on Node 26.*were made in the project`, 's'));
      assert.match(result.stderr, /passes on Node 26\S+ Left to do:\s+1\. Change the lines.*\n +package\.json:/);
      assert.equal(project.json(`node_modules/${name}/package.json`).version, '1.0.1');
      assert.ok(result.applied.changedFiles.some((file) => file.includes('lock')));
    });
  }

  // The command unsets the variable with which tswarn turns the engine check off.
  // Yarn prints its error even with --silent, and npm prints nothing.
  for (const [manager, setting, variable, fields] of [
    ['Yarn 1', 'engines.node', 'YARN_IGNORE_ENGINES', { engines: { node: '22.x' } }],
    [
      'npm 10',
      'devEngines.runtime',
      'npm_config_force',
      { devEngines: { runtime: { name: 'node', version: '22.x' } } },
    ],
  ]) {
    it(`under ${manager} with --silent, gives no verdict and names ${setting} if that check stays on`, async () => {
      const files = { 'package.json': { name: 'app', scripts: { test: 'node app.js' }, ...fields } };
      const { tryUpdates } = await oldProject({ manager, old: {}, direct: [], files });
      const result = await tryUpdates(upgrade(), ['env', '-u', variable, programOf(manager), '--silent', 'test']);
      assert.ok(
        result.all.includes(`does not start the command on Node 26, most likely because of ${setting}`),
        result.all,
      );
      assert.notEqual(result.code, 0);
      assert.doesNotMatch(result.all, /(Fails|Passes) on Node/);
    });
  }

  it('after --apply, names a direct dependency that the command reached only through the old release', async () => {
    const { apply } = await oldProject({
      old: {
        'left@1.0.0': OLD,
        'moves-on@1.0.0': ["module.exports = () => require('left')();", { dependencies: { left: '^1.0.0' } }],
      },
      newer: { 'moves-on@1.0.1': FINE },
      direct: ['moves-on', 'left'],
      files: { 'app.js': calls('moves-on') },
    });
    const result = await apply();
    assertOutcome(result, 0, /^(?!.*is done).*were made in the project.*never loaded\n +left\n/s);
  });

  it("under Yarn 1, keeps patch-package's patches, and names the one that an update outgrows", async () => {
    const patcher = join(installed('patch-package@8.0.1'), 'node_modules/patch-package/index.js');
    const { project, apply } = await oldProject({
      manager: 'Yarn 1',
      old: { 'patched@1.0.0': `${OLD}\n`, 'untouched@1.0.0': `${FINE}\n` },
      newer: { 'patched@1.0.1': FINE },
      direct: [],
      files: {
        'package.json': {
          scripts: { postinstall: `node ${patcher}` },
          dependencies: { patched: '^1.0.0', untouched: '^1.0.0' },
        },
        'patches/patched+1.0.0.patch': patchOf('node_modules/patched/index.js', OLD),
        'patches/untouched+1.0.0.patch': patchOf('node_modules/untouched/index.js', FINE),
        'app.js': ["require('assert').ok(require('untouched').isPatched);", ...calls('patched')],
      },
    });
    const result = await apply();
    assertOutcome(result, 1, /updates were not made.*1\. Remove or redo the patches.*patched\+1\.0\.0\.patch/s);
    const [{ command, stalePatches }] = result.updates;
    assert.deepEqual(
      [command, stalePatches],
      ['yarn upgrade patched && yarn install', ['patches/patched+1.0.0.patch']],
    );
    assert.equal(project.json('node_modules/patched/package.json').version, '1.0.0');
  });

  it('under pnpm 10, gets past devEngines, an .npmrc and a patch, with an override', async () => {
    const { tryUpdates } = await oldProject({
      manager: 'pnpm 10',
      old: { 'stuck@1.0.0': `${OLD}\n`, 'sticker@1.0.0': through('stuck', '1.0.0') },
      newer: { 'stuck@1.0.1': FINE },
      direct: ['sticker'],
      files: {
        'package.json': {
          dependencies: { sticker: '^1.0.0' },
          devEngines: { packageManager: { name: 'pnpm' } },
          pnpm: { patchedDependencies: { 'stuck@1.0.0': 'patches/stuck.patch' } },
        },
        'patches/stuck.patch': patchOf('index.js', OLD),
        '.npmrc': 'save-exact=true',
      },
    });
    const { updates, all } = await tryUpdates(upgrade());
    const [{ result, stalePatches, changed }] = updates;
    assert.deepEqual([result, stalePatches, changed[0]?.to], ['fixes', ['patches/stuck.patch'], '1.0.1'], all);
  });

  it('under pnpm 11, applies an override beside resolutions, and a release short of those for a newer Node', async () => {
    const tooNew = [FINE, { engines: { node: '>=24' } }];
    const { project, apply } = await oldProject({
      manager: 'pnpm 11',
      old: { 'deep@1.0.0': OLD, 'shallow@1.0.0': through('deep', '1.0.0'), 'hasty@1.0.0': OLD },
      newer: { 'deep@1.0.1': FINE, 'hasty@1.1.0': FINE, 'hasty@1.2.0': tooNew },
      direct: ['shallow', 'hasty'],
      files: { 'package.json': { dependencies: { shallow: '^1.0.0', hasty: '^1.0.0' }, resolutions: { other: '1' } } },
    });
    assertOutcome(await apply(), 0, /the command passes on Node 26/);
    assert.equal(project.json('node_modules/hasty/package.json').version, '1.1.0');
    assert.match(project.read('pnpm-workspace.yaml'), /shallow>deep.?: 1\.0\.1/);
  });

  it('under pnpm 12, reaches the target in spite of devEngines, and moves a package that its patch holds back', async () => {
    const { tryUpdates } = await stale('taped', {
      manager: 'pnpm 12',
      old: { 'taped@1.0.0': `${OLD}\n` },
      files: {
        'package.json': {
          scripts: { test: 'node app.js' },
          dependencies: { taped: '^1.0.0' },
          devEngines: { runtime: { name: 'node', version: '22.x', onFail: 'error' } },
        },
        'pnpm-workspace.yaml': ['patchedDependencies:', '  taped@1.0.0: patches/taped.patch'],
        'patches/taped.patch': patchOf('index.js', OLD),
      },
    });
    const { updates, all } = await tryUpdates(upgrade(), ['pnpm', 'test']);
    assert.deepEqual([updates[0]?.result, updates[0]?.stalePatches], ['fixes', ['patches/taped.patch']], all);
  });

  it('under Yarn 4, tries a dependency that has a patch, and names that patch', async () => {
    const { tryUpdates } = await stale('mended', {
      manager: 'Yarn 4',
      old: { 'mended@1.0.0': `${OLD}\n` },
      direct: { mended: 'patch:mended@npm%3A1.0.0#~/patches/mended.patch' },
      files: { 'patches/mended.patch': patchOf('index.js', OLD) },
    });
    const { updates, all } = await tryUpdates(upgrade());
    assert.deepEqual([updates[0].result, updates[0].stalePatches], ['fixes', ['patches/mended.patch']], all);
  });

  it("under npm 12, keeps to the project's release age from inside a workspace", async () => {
    const { tryUpdates } = await oldProject({
      manager: 'npm 12',
      old: { 'aged@1.0.0': OLD },
      newer: { 'aged@2.0.0': FINE, 'aged@2.1.0': [FINE, { isYoung: true }] },
      direct: [],
      files: {
        'package.json': { workspaces: ['api'] },
        '.npmrc': 'min-release-age=1',
        'api/package.json': { name: 'api', dependencies: { aged: '^1.0.0' } },
        'api/app.js': calls('aged'),
      },
    });
    const { updates, all } = await tryUpdates(upgrade(), undefined, {}, 'api');
    assert.deepEqual([updates[0].result, updates[0].command], ['fixes', 'npm install aged@2.0.0'], all);
  });

  it('is not misled by one flaky run, and lists the warnings that the first crash hid', async () => {
    const { tryUpdates } = await stale('shaky', {
      newer: { 'shaky@1.0.1': FINE, 'shaky@2.0.0': FINE },
      files: {
        'app.js': [
          `if (${IN_COPY} && require('fs').mkdirSync(process.env.HOME + '/flaked', { recursive: true })) throw new Error('timeout');`,
          ...calls('shaky'),
          `if (${ON_TARGET}) process.emitWarning('hidden so far');`,
        ],
      },
    });
    const result = await tryUpdates(upgrade());
    assert.deepEqual([result.updates[0].to, trialsIn(result)], ['1.0.1', 1], result.all);
    assert.deepEqual(
      result.afterUpdates.warnings.map(({ message }) => message),
      ['hidden so far'],
    );
    assertOutcome(
      result,
      1,
      /^(?!.*is done).*the plan is.*trial 1.*Left to do:.*npm update shaky.*app\.js:3: .*hidden so far/s,
    );
  });

  it("says first that a failure is the project's own, and stops at its time limit with the output of the failed trial", async () => {
    const { project, tryUpdates } = await stale('innocent', { old: { 'innocent@1.0.0': FINE } });
    project.write({ 'app.js': [...calls('innocent'), `if (${ON_TARGET}) throw new Error('our own bug');`] });
    const whole = await tryUpdates(upgrade());
    assert.match(whole.stderr, /app\.js:2 fails in your own code.*the plan is.*looking for newer/s);
    const [, file] = /failed on the target\. Its output is in (.+)/.exec(whole.stderr);
    assert.match(readFileSync(file, 'utf8'), /\$ npm update innocent.*# on Node 26.*our own bug/s);

    const cut = await tryUpdates([...upgrade(), '--time-limit', '0.001']);
    assert.deepEqual(
      [resultsOf(cut), cut.searchStopped],
      [{ innocent: 'not-tried' }, 'It reached its time limit of 0.001 minutes.'],
    );
    assertOutcome(cut, 1, /The search stopped early.*no update found before the search stopped/s);
  });

  for (const [title, name, manifest, check, pattern] of [
    [
      'an install',
      'balky',
      { scripts: { postinstall: 'exit 3' } },
      '',
      /were not all made.*npm install balky@2\.0\.0 failed/s,
    ],
    [
      'the last run',
      'picky',
      {},
      `if (!${IN_COPY} && ${ON_TARGET}) throw new Error('only here');`,
      /1 failure is left.*only here/s,
    ],
  ]) {
    it(`with --apply, says how to restore the project when ${title} fails`, async () => {
      const { project, shell, apply } = await oldProject({
        manager: 'npm 10',
        old: { [`${name}@1.0.0`]: OLD, [`${name}-first@1.0.0`]: OLD },
        newer: { [`${name}@2.0.0`]: [FINE, manifest], [`${name}-first@2.0.0`]: FINE },
        direct: [`${name}-first`, name],
        files: { 'app.js': [...calls(`${name}-first`, name), check] },
      });
      const result = await apply();
      assertOutcome(result, 1, pattern);
      assert.deepEqual(result.applied.changedFiles, ['package-lock.json', 'package.json']);
      assert.ok(result.stderr.includes(result.applied.undo));
      assertCode(await shell(result.applied.undo), 0);
      assert.equal((await shell('git status --porcelain')).stdout, '');
      assert.equal(project.json(`node_modules/${name}-first/package.json`).version, '1.0.0');
    });
  }
});
