import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import {
  assertCode,
  assertOutcome,
  IS_WINDOWS,
  lineOf,
  NODE,
  Project,
  packageFiles,
  printed,
  tool,
  WARN,
} from '../../support/project';

const needs = (...names) => ({ dependencies: Object.fromEntries(names.map((name) => [name, '1'])) });
const EMITTER = packageFiles('emitter', "exports.go = () => process.emitWarning('old option');");
const FORWARD = "exports.go = () => require('emitter').go();";
const APP = ["const mid = require('mid');", 'mid.go();'];
const project = (files) => new Project({ 'package.json': needs('mid'), 'app.js': APP, ...files });
const story = ({ package: emittingPackage, blame, caller, via }) => [
  emittingPackage,
  lineOf(blame),
  lineOf(caller),
  via?.join(' > '),
];
const storyOf = async (files, args) => story((await project(files).entries(args))[0]);
const IN_MID = 'node_modules/mid/index.js:1';

describe('the blame for arguments together with a shell', () => {
  for (const [title, options, expected] of [
    ['goes to the project that asks for the shell', 'options', 'app.js:2'],
    ['stays with a package that chooses the shell itself', '{ shell: true }', IN_MID],
  ]) {
    it(title, async () => {
      const mid = `exports.go = (options) => require('child_process').spawnSync('echo', ['a'], ${options});`;
      const files = { ...packageFiles('mid', mid), 'app.js': [APP[0], 'mid.go({ shell: true });'] };
      const [entry] = await project(files).entries(undefined, ['--target-node', '26']);
      assert.equal(lineOf(entry.blame), expected);
    });
  }
});

describe('the blame', () => {
  for (const [title, files, expected] of [
    [
      'is passed on through a package that depends on the emitter',
      { ...EMITTER, ...packageFiles('mid', FORWARD, needs('emitter')) },
      ['emitter', 'app.js:2', 'app.js:2', undefined],
    ],
    [
      'stays with a plugin, whose peer the emitter is',
      { ...EMITTER, ...packageFiles('mid', FORWARD, { peerDependencies: { emitter: '1' } }) },
      ['emitter', IN_MID, 'app.js:2', 'mid'],
    ],
    [
      'stays with a package that does it as it loads',
      { ...EMITTER, ...packageFiles('mid', "require('emitter').go(); exports.go = () => {};", needs('emitter')) },
      ['emitter', IN_MID, 'app.js:1', 'mid'],
    ],
    [
      'stays with a package that calls the very function which the message names',
      {
        ...packageFiles('emitter', "exports.go = () => process.emitWarning('go(a, b) has been deprecated');"),
        ...packageFiles('mid', FORWARD, needs('emitter')),
      },
      ['emitter', IN_MID, 'app.js:2', 'mid'],
    ],
    [
      "goes to the project for a package's listener leak",
      packageFiles(
        'mid',
        "exports.go = () => { const emitter = new (require('events'))(); for (let i = 0; i < 11; i++) emitter.on('x', Date); };",
      ),
      ['mid', 'app.js:2', 'app.js:2', undefined],
    ],
    [
      "stays with a package that uses an API of Node's, with the way there",
      {
        ...packageFiles('emitter', "exports.go = () => require('sys');"),
        ...packageFiles('mid', FORWARD, needs('emitter')),
      },
      ['emitter', 'node_modules/emitter/index.js:1', 'app.js:2', 'mid > emitter'],
    ],
    [
      'is never a scheduler that the emitter depends on, and has its way from the manifests',
      {
        ...packageFiles('queue', 'exports.later = (job) => setTimeout(() => { job(); });'),
        ...packageFiles(
          'emitter',
          "exports.go = () => require('queue').later(() => process.emitWarning('late'));",
          needs('queue'),
        ),
        ...packageFiles('mid', FORWARD, needs('emitter')),
      },
      ['emitter', 'node_modules/emitter/index.js:1', undefined, 'mid > emitter'],
    ],
    [
      "comes from the emitted error's own stack when no caller is on the live one",
      packageFiles(
        'mid',
        "exports.go = () => { const error = new Error('late'); setTimeout(() => process.emitWarning(error)); };",
      ),
      ['mid', 'app.js:2', 'app.js:2', undefined],
    ],
    [
      'passes over a print helper, which is not the emitter',
      {
        ...packageFiles('print', 'exports.warning = function warning(text) { process.emitWarning(text); };'),
        ...packageFiles('mid', "exports.go = () => require('print').warning('old');"),
      },
      ['mid', 'app.js:2', 'app.js:2', undefined],
    ],
    [
      "is the caller for the project's own depd notice",
      {
        'lib.js': "const deprecate = require('depd')('mine'); exports.go = () => { deprecate('old'); };",
        'app.js': ['', "require('./lib').go();"],
      },
      [undefined, 'app.js:2', 'app.js:2', undefined],
    ],
  ]) {
    it(title, async () => assert.deepEqual(await storyOf(files), expected));
  }

  it('is on a Warning too, with its caller and its way', async () => {
    const files = {
      ...packageFiles('emitter', "exports.go = () => require('sys');"),
      ...packageFiles('mid', FORWARD, needs('emitter')),
    };
    const app = [
      "const [{ caller, via }] = require('tswarn').catchWarnings(() =>",
      "require('mid').go()); console.log(JSON.stringify([caller.lineno, caller.column, via]));",
    ];
    assert.deepEqual(printed(await project({ ...files, 'app.js': app }).node(['app.js'])), [2, 16, ['mid', 'emitter']]);
  });
});

describe('blame that was passed on', () => {
  const files = { ...EMITTER, ...packageFiles('mid', FORWARD, needs('emitter')) };

  it('names the package in between', async () => assert.match((await project(files).run([])).stderr, /through mid/));

  it('names its hint under NODE_DEBUG', async () => {
    const { stderr } = await project(files).run([], undefined, { env: { NODE_DEBUG: 'tswarn' } });
    assert.match(stderr, /app\.js:2 by a hint: the caller of the packages that depend on the emitting package/);
  });
});

describe('the way to a package that two dependencies share', () => {
  const client = (name, code) => packageFiles(name, code, needs('pool'));
  const audit = async (code, app) => {
    const files = {
      'package.json': needs('a', 'b'),
      ...packageFiles('pool', "exports.go = () => setTimeout(() => process.emitWarning('full'));"),
      ...client('a', ''),
      ...client('b', ''),
      ...code,
      'app.mjs': app,
    };
    return (await project(files).tswarn(['audit', '--', NODE, 'app.mjs'])).stderr;
  };

  it('goes through the one that required it', async () => {
    const code = { 'node_modules/b/index.js': "exports.go = require('pool').go;" };
    assert.match(await audit(code, "import b from 'b'; b.go();"), /^ {2}b@1.0.0 > pool@1.0.0$/m);
  });

  it('names both where that is not known', async () => {
    const code = { 'node_modules/b/go.mjs': "export { go } from 'pool';" };
    assert.match(await audit(code, "import { go } from 'b/go.mjs'; go();"), /a@1.0.0 > pool@1.0.0 \(or via b\)/);
  });
});

describe('a rule on blame that was passed on', () => {
  for (const [module, isMatch] of [
    ['mid', true],
    ['emitter', true],
    ['@deps', true],
    ['@app', false],
    ['./app.js:2', true],
    ['./node_modules/mid', true],
  ]) {
    it(`${isMatch ? 'matches' : 'does not match'} ${module}`, async () => {
      const files = { ...EMITTER, ...packageFiles('mid', FORWARD, needs('emitter')) };
      assertCode(await project(files).preloaded(['app.js'], { TSWARN_FILTERS: `error:::${module}` }), isMatch ? 1 : 0);
    });
  }
});

describe('a notice about loading a package', () => {
  const AT_ONCE = packageFiles('old', "process.emitWarning('old is retired');");
  const blameOf = async (files, args) => lineOf((await new Project(files).entries(args))[0].blame);

  for (const [title, files, expected, args] of [
    ['a require', { ...AT_ONCE, 'app.js': ['', "require('old');"] }, 'app.js:2'],
    [
      'a static import',
      { ...AT_ONCE, 'app.mjs': "import './a.mjs';", 'a.mjs': ["// import 'old';", "import 'old';"] },
      'a.mjs:2',
      ['app.mjs'],
    ],
    [
      'a static import in a module that is awaited',
      { ...AT_ONCE, 'app.mjs': "await import('./a.mjs');", 'a.mjs': ['', "import 'old';"] },
      'a.mjs:2',
      ['app.mjs'],
    ],
    ['a static import of a built-in module', { 'app.mjs': ['', "import 'node:sys';"] }, 'app.mjs:2', ['app.mjs']],
    [
      'a require, when a timer sends it',
      {
        ...packageFiles('old', ['setTimeout(function () {', "  process.emitWarning('old is retired');", '}, 0);']),
        'app.js': ['', "require('old');"],
      },
      'app.js:2',
    ],
    [
      'a require, when a timer sends it, whatever the indentation',
      {
        ...packageFiles('old', [
          'const a = () => 1',
          'function b() {',
          '}',
          "  if (a) { setTimeout(() => process.emitWarning('old')); }",
        ]),
        'app.js': ['', "require('old');"],
      },
      'app.js:2',
    ],
    [
      'a require behind a hook on the loader',
      {
        ...AT_ONCE,
        'hook.js':
          "const { prototype } = require('module'); const { _compile } = prototype; prototype._compile = function (...args) { return _compile.apply(this, args); };",
        'app.js': ["require('./hook.js');", "require('old');"],
      },
      'app.js:2',
    ],
    [
      "a require in Jest's loader",
      { ...AT_ONCE, 'a.test.js': ['', "it('a', () => { require('old'); });"] },
      'a.test.js:2',
      [tool('jest', 'bin/jest.js'), '-i', '--transform', '{}'],
    ],
  ]) {
    it(`names the line of ${title}`, async () => assert.equal(await blameOf(files, args), expected));
  }

  it('is not what a timer that a call has set sends', async () => {
    const files = {
      ...packageFiles('old', "exports.go = () => setTimeout(() => process.emitWarning('late'));"),
      'app.js': "require('old').go();",
    };
    assert.equal(await blameOf(files), 'node_modules/old/index.js:1');
  });

  it('is not what a timer sends that a function without indentation has set', async () => {
    const code = ['exports.go = function () {', "setTimeout(() => process.emitWarning('late'));", '};'];
    assert.equal(
      await blameOf({ ...packageFiles('old', code), 'app.js': "require('old').go();" }),
      'node_modules/old/index.js:2',
    );
  });

  it('stays with a package that requires a built-in module by a name that it has worked out', async () => {
    const files = { ...packageFiles('old', "require(['s', 'ys'].join(''));"), 'app.js': "require('old');" };
    assert.equal(await blameOf(files), 'node_modules/old/index.js:1');
  });

  (IS_WINDOWS ? it.skip : it)("is never a line of the project in a tool's link in node_modules/.bin", async () => {
    const linked = new Project({
      ...packageFiles('old', "setTimeout(() => process.emitWarning('old'));"),
      ...packageFiles('tool', "require('old');"),
      'node_modules/.bin/.keep': '',
    });
    symlinkSync('../tool/index.js', linked.path('node_modules/.bin/tool'));
    assert.equal((await linked.entries(['node_modules/.bin/tool']))[0].blame.package, 'old');
  });

  it('is not what a thenable sends when it is awaited', async () => {
    const thenable = [
      'exports.lazy = {',
      '  then(resolve) {',
      "    resolve(process.emitWarning('late'));",
      '  },',
      '};',
    ];
    const files = { ...packageFiles('old', thenable), 'app.js': "Promise.resolve(require('old').lazy);" };
    assert.equal(await blameOf(files), 'node_modules/old/index.js:3');
  });
});

describe('code outside the root', () => {
  const run = (files) =>
    new Project({ 'app/package.json': {}, 'tool/package.json': { name: 'tool' }, 'tool/cli.js': WARN, ...files }).run(
      ['-W', 'error:::@app'],
      [NODE, '../tool/cli.js'],
      { cwd: 'app' },
    );

  it('is the package that it belongs to', async () => assertOutcome(await run({}), 0, /raised by tool/));
  it('is the project in a workspace of the same repository', async () => assertCode(await run({ '.git/HEAD': '' }), 1));
  it('is the project in one of the same workspaces, without git', async () =>
    assertCode(await run({ 'package.json': { workspaces: ['*'] } }), 1));
});
