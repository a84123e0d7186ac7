import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { FINE, oldProjects, through, upgrade as upgradeWords } from '../support/old-project';
import { assertCode, assertOutcome, IS_WINDOWS, lineOf, Project, packageFiles, tool } from '../support/project';
import { upgrade } from '../support/upgrade';

const CRASH = "require('node:buffer').SlowBuffer.prototype;";
const ON_TARGET = 'parseInt(process.versions.node) > 20';
const NO_COMMAND = [];

/** Each direct dependency is given as its code, or as its code and its manifest. */
function depending(packages, files = {}) {
  const names = Object.keys(packages);
  return new Project({
    'package.json': JSON.stringify({ devDependencies: Object.fromEntries(names.map((name) => [name, '1'])) }, null, 2),
    ...Object.assign({}, ...names.map((name) => packageFiles(name, ...[packages[name]].flat()))),
    ...files,
  });
}
const failing = ({ failures }) => failures.map((failure) => failure.via?.[0]).sort();

describe('an upgrade without a command', () => {
  it('fails for each dependency that loads today and not on the target, however it fails', async () => {
    const result = await upgrade(
      depending({
        fine: '',
        throws: CRASH,
        esm: ["import { SlowBuffer } from 'node:buffer';", { type: 'module', exports: { import: './index.js' } }],
        later: `setImmediate(() => { if (${ON_TARGET}) throw new Error('in a timer'); });`,
        exits: `if (${ON_TARGET}) process.exit(3);`,
        killed: `if (${ON_TARGET}) process.kill(process.pid, 'SIGKILL');`,
        punycode: CRASH,
      }),
      NO_COMMAND,
    );
    assertOutcome(
      result,
      1,
      /runs their top-level code.*7 dependencies load.*these do not load: throws, esm, later, exits, killed, punycode\n.*Fails on Node 26/s,
    );
    assert.deepEqual(failing(result), ['esm', 'exits', 'killed', 'later', 'punycode', 'throws']);
    const { blame, caller, code } = result.failures.find((failure) => failure.package === 'throws');
    assert.deepEqual(
      [lineOf(blame), lineOf(caller), code],
      ['node_modules/throws/index.js:1', 'package.json:4', 'DEP0030'],
    );
  });

  it('only counts those that load on neither Node or have no entry point, and ends those that would stay', async () => {
    const project = depending(
      {
        ticking: 'setInterval(() => {}, 1000);',
        reads: "require('node:fs').readFileSync(0);",
        quits: 'process.exit(0);',
        command: `if (require.main === module || process.argv.length > 2) { ${CRASH} }`,
        browser: 'window.title;',
        usage: 'process.exit(1);',
        subpaths: ['', { exports: { './a': './index.js' } }],
      },
      { 'tswarn.json': { test: { baseline: 'not-for-this.json' } } },
    );
    const result = await upgrade(project, NO_COMMAND);
    assertOutcome(
      result,
      0,
      /4 dependencies load.*already fail to load: 2 \(browser, usage\)\. Without an entry point: 1 \(subpaths\)/s,
    );
    assert.equal(result.verdict, 'passes');
  });

  it('is not done while a dependency is missing, unless that is optional', async () => {
    const manifest = { dependencies: { fine: '1', absent: '1' }, optionalDependencies: { fsevents: '1' } };
    const project = new Project({
      'package.json': manifest,
      'app.js': "require('fine');",
      ...packageFiles('fine', ''),
    });
    for (const command of [NO_COMMAND, ['node', 'app.js']]) {
      const result = await upgrade(project, command);
      assertOutcome(result, 0, /Left to do.*never loaded\n +absent\n/s);
      assert.deepEqual(result.neverLoaded, ['absent']);
    }
  });

  it('has no verdict if nothing could be loaded', async () => {
    const result = await upgrade(new Project({ 'package.json': { dependencies: { absent: '1' } } }), NO_COMMAND);
    assertOutcome(result, 1, /Not installed: 1.*No dependency could be loaded/s);
    assert.equal(result.verdict, 'unknown');
  });
});

for (const manager of IS_WINDOWS ? [] : ['npm', 'pnpm 10', 'Yarn 4']) {
  describe(`an upgrade without a command under ${manager}`, () => {
    const oldProject = oldProjects();

    it("loads a workspace's dependencies, and finds the update that fixes one", async () => {
      const { tryUpdates } = await oldProject({
        manager,
        old: { 'leaf@1.0.0': CRASH, 'deployer@1.0.0': through('leaf'), 'fine@1.0.0': FINE },
        newer: { 'leaf@1.0.1': FINE },
        direct: [],
        files: {
          'package.json': { name: 'top', private: true, workspaces: ['api'], dependencies: { fine: '^1.0.0' } },
          'api/package.json': { name: 'api', version: '1.0.0', devDependencies: { deployer: '^1.0.0' } },
          ...(manager === 'pnpm 10' && { 'pnpm-workspace.yaml': 'packages: [api]' }),
          ...(manager === 'Yarn 4' && { '.yarnrc.yml': 'nodeLinker: pnp\n' }),
        },
      });
      const { updates, afterUpdates, all } = await tryUpdates(upgradeWords(), NO_COMMAND);
      assert.match(all, /2 dependencies load/);
      assert.deepEqual(
        [updates.map((each) => [each.package, each.result]), afterUpdates.verdict],
        [[['deployer', 'fixes']], 'passes'],
        all,
      );
    });
  });
}

describe('the dependencies that a command never loaded', () => {
  const packages = { required: '', imported: ['', { type: 'module' }], deployer: CRASH, types: '' };

  function project(files) {
    const made = depending(packages, files);
    rmSync(made.path('node_modules/types/index.js'));
    return made;
  }

  it('are named, whichever loader has loaded the others, and change no verdict', async () => {
    const files = {
      'app.js': "require('required'); import('imported');",
      'a.test.js': "test('a', () => { require('required'); });",
    };
    const [plain, jest] = await Promise.all([
      upgrade(project(files)),
      upgrade(project(files), ['node', tool('jest', 'bin/jest.js')]),
    ]);
    assertCode(plain, 0);
    assert.deepEqual([plain.neverLoaded, jest.neverLoaded], [['deployer'], ['imported', 'deployer']]);
  });

  it("are loaded with --load-dependencies, outside the project's own gates", async () => {
    const files = {
      'app.js': "require('required');",
      'tswarn.json': { maxWarnings: 0 },
      'node_modules/imported/index.js': "process.emitWarning('old');",
    };
    const result = await upgrade(project(files), undefined, ['--load-dependencies']);
    assertOutcome(result, 1, /^(?!.*maxWarnings).*loading 2 direct dependencies that the command did not load/s);
    assert.deepEqual([failing(result), result.neverLoaded], [['deployer'], undefined]);
  });
});

describe('an upgrade of a server', () => {
  const SERVER =
    "require('node:http').createServer().listen(0, '127.0.0.1', () => console.log('listening on a port'));";
  const serve = (lines) =>
    upgrade(depending({ used: '' }, { 'app.js': lines }), undefined, ['--until', 'listening on']);

  it('passes if it gets ready on both Nodes, and knows what it has loaded', async () => {
    const { code, verdict, neverLoaded } = await serve(["require('used');", SERVER]);
    assert.deepEqual([code, verdict, neverLoaded], [0, 'passes', undefined]);
  });

  it('fails if it crashes or exits first on the target', async () => {
    const [crashed, ended] = await Promise.all([
      serve([CRASH, SERVER]),
      serve([`if (${ON_TARGET}) process.exit();`, SERVER]),
    ]);
    assert.deepEqual([crashed.verdict, crashed.failures[0].code, ended.verdict], ['fails', 'DEP0030', 'fails']);
  });
});
