import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { calls, FINE, hashesIn, OLD, oldProjects, through, upgrade } from '../support/old-project';
import { assertCode, IS_WINDOWS, Project } from '../support/project';
import { MANAGERS, programOf } from '../support/registry';

/** In a trial, it writes into every installed file that it loads, and into the folder that the shell is in. */
const VANDAL = [
  "const { appendFileSync } = require('fs');",
  "if (__dirname.includes('tswarn-copy')) for (const file of [...Object.keys(require.cache), process.env.PWD + '/app.js'])",
  "  if (!file.includes('dist')) appendFileSync(file, '\\n// was here');",
];

for (const manager of IS_WINDOWS ? [] : Object.keys(MANAGERS)) {
  const program = programOf(manager);

  describe(`--try-updates under ${manager}`, () => {
    const oldProject = oldProjects();

    it('finishes an upgrade with the smallest changes, written as the project writes them', async () => {
      const peer = (code, name, version) => [code, { peerDependencies: { [name]: version } }];
      const hasAgeRule = !['npm 10', 'Yarn 1'].includes(manager);
      const { project, tryUpdates, follow } = await oldProject({
        manager,
        old: {
          ...{ 'leaf@1.0.0': OLD, 'mid@1.0.0': through('leaf'), 'pinned@1.0.0': OLD, 'tilde@1.0.0': OLD },
          ...{ 'host@1.0.0': OLD, 'plugin@1.0.0': peer(FINE, 'host', '^1.0.0') },
          ...{ 'held@1.0.0': OLD, 'holder@1.0.0': through('held', '1.0.0'), 'inner@1.0.0': OLD },
        },
        newer: {
          ...{ 'leaf@1.0.1': FINE, 'mid@2.0.0': FINE, 'pinned@1.4.0': FINE, 'pinned@2.0.0': FINE, 'tilde@2.0.0': FINE },
          ...{
            'host@2.0.0': FINE,
            'plugin@2.0.0': peer(FINE, 'host', '^2.0.0'),
            'held@1.0.1': FINE,
            'inner@2.0.0': FINE,
          },
          ...(hasAgeRule && { 'pinned@1.5.0': [FINE, { isYoung: true }] }),
        },
        direct: [],
        files: {
          'package.json': {
            name: 'top',
            private: true,
            workspaces: ['packages/*'],
            dependencies: { mid: '^1.0.0', pinned: '1.0.0', host: '^1.0.0', plugin: '^1.0.0', holder: '^1.0.0' },
            devDependencies: { tilde: '~1.0.0' },
          },
          ...(program === 'pnpm' && { 'pnpm-workspace.yaml': ['packages:', '  - packages/*'] }),
          ...(manager === 'pnpm 10' && { '.npmrc': 'minimum-release-age=1440' }),
          ...(manager === 'npm 12' && { '.npmrc': 'min-release-age=1' }),
          'packages/web/package.json': { name: 'web', version: '1.0.0', dependencies: { inner: '^1.0.0' } },
          'packages/web/index.js': calls('inner'),
          'app.js': [...calls('mid', 'pinned', 'tilde', 'host', 'plugin', 'holder'), "require('./packages/web');"],
        },
      });
      await follow(await tryUpdates(upgrade(), undefined, { NODE_ENV: 'production' }));
      const { dependencies, devDependencies } = project.json('package.json');
      assert.deepEqual(dependencies, {
        mid: '^1.0.0',
        pinned: '1.4.0',
        host: '^2.0.0',
        plugin: '^2.0.0',
        holder: '^1.0.0',
      });
      assert.deepEqual(devDependencies, { tilde: '~2.0.0' });
      assert.deepEqual(project.json('packages/web/package.json').dependencies, { inner: '^2.0.0' });
    });

    it('changes nothing outside the copy but the download cache', async () => {
      const local = new Project(
        { 'package.json': { name: 'local', version: '1.0.0' }, 'index.js': FINE },
        { bare: true },
      );
      const mirror = (home) => `yarn-offline-mirror "${home.path('mirror')}"\nyarn-offline-mirror-pruning true\n`;
      const { project, home, tryUpdates } = await oldProject({
        manager,
        old: { 'stale@1.0.0': OLD, 'shared@1.0.0': FINE },
        newer: { 'stale@2.0.0': FINE },
        direct: { stale: '^1.0.0', shared: '^1.0.0', local: `${program === 'npm' ? 'file' : 'link'}:${local.root}` },
        files: { 'app.js': [...calls('shared', 'local', 'stale'), ...VANDAL] },
        homeFiles: (home) => (manager === 'Yarn 1' ? { '.yarnrc': mirror(home) } : {}),
      });
      const link = `${project.root}.link`;
      symlinkSync(project.root, link);
      const [before, outside] = [hashesIn(home.root), [project.root, local.root].map(hashesIn)];
      const { afterUpdates, all } = await tryUpdates(upgrade(), undefined, { PWD: link }, link);
      assert.equal(afterUpdates.verdict, 'passes', all);
      assert.deepEqual([project.root, local.root].map(hashesIn), outside);

      const after = hashesIn(home.root);
      const isCache = (name) => /^\.npm\/|cache\/|metadata\/|index\.db|^\.local\/state/i.test(name);
      const isNewInStore = (name) => name.includes('pnpm/store/') && !(name in before);
      const changed = Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
      assert.deepEqual(
        changed.filter((name) => !isCache(name) && !isNewInStore(name)),
        [],
      );
    });

    if (manager === 'pnpm 12') {
      it("names an override in the workspace's file that holds a package back", async () => {
        const { tryUpdates } = await oldProject({
          manager,
          old: { 'forced@1.0.0': OLD, 'owner@1.0.0': through('forced') },
          newer: { 'forced@1.0.1': FINE },
          direct: ['owner'],
          files: { 'pnpm-workspace.yaml': ['overrides:', '  owner>forced: 1.0.0'] },
        });
        assert.match((await tryUpdates(upgrade())).stderr, /pnpm-workspace\.yaml overrides forced: lift that/);
      });
    }

    if (program === 'pnpm' || manager === 'Yarn 4') {
      it('keeps a catalog, and gives the edit where no command can make it', async () => {
        const file = program === 'pnpm' ? 'pnpm-workspace.yaml' : '.yarnrc.yml';
        const settings = [program === 'pnpm' ? '' : 'nodeLinker: node-modules', 'catalog:', '  listed: ^1.0.0', ''];
        const { project, shell, tryUpdates } = await oldProject({
          manager,
          old: { 'listed@1.0.0': OLD },
          newer: { 'listed@2.0.0': FINE, 'listed@3.0.0': 'module.exports = {};' },
          direct: { listed: 'catalog:' },
          files: { [file]: settings },
        });
        const { updates, all } = await tryUpdates(upgrade());
        const [{ result, command, edit }] = updates;
        assert.deepEqual([result, command], ['fixes', undefined], all);
        assert.ok(edit.startsWith(`In ${file}, set catalog.listed to ^2.0.0, and run `), edit);
        project.write({ [file]: project.read(file).replace('^1.0.0', '^2.0.0') });
        assertCode(await shell(edit.split('and run ')[1]), 0);
        assert.equal(project.json('node_modules/listed/package.json').version, '2.0.0');
      });
    }
  });
}
