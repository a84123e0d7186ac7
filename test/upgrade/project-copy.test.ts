import assert from 'node:assert/strict';
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import fc from 'fast-check';
import { ProjectCopy } from '../../src/upgrade/updates/project-copy';
import { assertOutcome, IS_WINDOWS, NODE, Project, packageFiles } from '../support/project';

describe('the copy of a project', () => {
  let home;
  let copy;
  const inCopy = (name) => copy.pathOf(home.path(`app/${name}`));
  before(async function () {
    if (IS_WINDOWS) this.skip(); // A link to a file takes privileges there.
    const files = {
      'app/.env': 'secret',
      'app/.git': 'gitdir: /elsewhere',
      'app/data/a': 'old',
      'shared/b': 'old',
      'lib/c': 'old',
    };
    home = new Project({ ...files, 'app/package.json': { dependencies: { lib: 'file:../lib' } } }, { bare: true });
    const links = {
      relative: 'data',
      absolute: home.path('app/data'),
      outside: '../shared',
      dangling: home.path('app/none'),
      up: '..',
    };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, home.path(`app/${name}`));
    copy = await ProjectCopy.of(home.path('app'));
  });
  after(() => copy?.remove());

  it('has ignored files, and what the manifest takes from beside the project', () => {
    assert.equal(readFileSync(inCopy('.env'), 'utf8'), 'secret');
    assert.equal(readFileSync(inCopy('../lib/c'), 'utf8'), 'old');
  });

  it('lets nothing write through to the original', () => {
    for (const name of ['data/a', 'relative/a', 'absolute/a', 'outside/b', 'dangling', 'up/app/data/a'])
      writeFileSync(inCopy(name), 'new');
    assert.equal(home.read('app/data/a'), 'old');
    assert.equal(home.read('shared/b'), 'old');
    assert.equal(home.has('app/none'), false);
    assert.equal(realpathSync(inCopy('absolute')), inCopy('data'));
  });

  it("leaves out a worktree's way to its repository", () => assert.ok(!readdirSync(inCopy('.')).includes('.git')));

  it("leads the environment's paths into the copy, and not those of a neighbour", () => {
    const PATH = [home.path('app/node_modules/.bin'), home.path('app-2')].join(delimiter);
    assert.equal(copy.environment({ PATH }).PATH, [inCopy('node_modules/.bin'), home.path('app-2')].join(delimiter));
  });
});

describe('a copy that is restored', () => {
  const FILES = { 'app/a': 'a', 'app/d/a': 'b', 'app/d/e/a': 'c', 'app/kept': 'kept' };
  const place = fc.constantFrom('app/a', 'app/d', 'app/d/a', 'app/d/e', 'app/d/e/a', 'app/new', 'app/link', 'beside');
  const changes = {
    write: (path) => writeFileSync(path, 'z'),
    backdate(path) {
      const { atime, mtime } = statSync(path);
      writeFileSync(path, 'y');
      utimesSync(path, atime, mtime);
    },
    remove: (path) => rmSync(path, { recursive: true }),
    makeFolder: (path) => mkdirSync(path),
    move: (path, other) => renameSync(path, other),
    linkOutside(path, _, outside) {
      rmSync(path, { recursive: true });
      symlinkSync(outside, path);
    },
  };
  const contentOf = (folder) =>
    readdirSync(folder, { withFileTypes: true }).map((entry) => {
      const path = join(folder, entry.name);
      return [entry.name, entry.isDirectory() ? contentOf(path) : entry.isFile() && readFileSync(path, 'utf8')];
    });

  it('equals the project again after any changes, at a new path, and keeps the files that were not touched', async function () {
    if (IS_WINDOWS) this.skip();
    const home = new Project(FILES, { bare: true });
    const outside = new Project({ precious: '' }, { bare: true });
    symlinkSync('d/e', home.path('app/link'));
    const copy = await ProjectCopy.of(home.path('app'));
    const inCopy = (name) => copy.pathOf(home.path(name));
    const [expected, { ino }] = [contentOf(inCopy('.')), statSync(inCopy('app/kept'))];

    const edits = fc.array(fc.tuple(fc.constantFrom(...Object.values(changes)), place, place), { maxLength: 6 });
    for (const sample of fc.sample(edits, { numRuns: 60, seed: 37 })) {
      for (const [change, path, other] of sample) {
        try {
          change(inCopy(path), inCopy(other), outside.root);
        } catch {
          // Not every change fits what the earlier ones have left.
        }
      }
      const [before, beyond] = [inCopy('app'), contentOf(outside.root)];
      assert.equal(await copy.restore(), true);
      assert.notEqual(inCopy('app'), before);
      assert.deepEqual([contentOf(inCopy('.')), contentOf(outside.root)], [expected, beyond]);
    }
    assert.equal(statSync(inCopy('app/kept')).ino, ino);
    await copy.remove();
  });
});

describe('an update that cannot be tried', () => {
  const audit = (specifier, files, flags = []) => {
    const project = new Project({
      ...packageFiles('old', "process.emitWarning('old');"),
      'package.json': { dependencies: { old: specifier } },
      'app.js': "require('old');",
      ...files,
    });
    return project.node([
      ...flags,
      join('node_modules/tswarn/dist/cli.js'),
      'audit',
      '--try-updates',
      '--',
      NODE,
      'app.js',
    ]);
  };

  it('for lack of room on the disk says so', async () => {
    const full =
      "require('fs/promises').copyFile = async () => { throw Object.assign(new Error('full'), { code: 'ENOSPC' }); };";
    assertOutcome(
      await audit('1', { 'full.js': full }, ['--require', './full.js']),
      0,
      /no room for a copy.*set TMPDIR/,
    );
  });

  it('since it comes from git says so', async () =>
    assertOutcome(await audit('github:acme/old'), 0, /old 1\.0\.0: not tried\. It comes from github:acme\/old/));

  it('under an unknown package manager says so', async () =>
    assertOutcome(await audit('1', { 'bun.lock': '' }), 0, /not tried\. The project uses bun/));
});
