import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { assertCode, Project, printed } from '../../support/project';

describe('site and blame', () => {
  const store = 'node_modules/.pnpm/@acme+lib@1.0.0/node_modules/@acme/lib';
  const inLibrary = (text) => () => project.placeOf(`${store}/index.js`, text);
  let project;
  before(() => {
    project = Project.from('warning/show', { 'node_modules/@acme/.keep': '' }).copy('warning/library', store);
    symlinkSync(project.path(store), project.path('node_modules/@acme/lib'), 'junction');
  });

  for (const [title, call, expected] of [
    [
      'the caller of a package that warns',
      'direct()',
      ['Warning', null, '@acme/lib', inLibrary("'direct'"), 'app.js:2', null],
    ],
    ['a caller 50 frames down', 'deep(50)', ['Warning', null, '@acme/lib', inLibrary("'deep'"), 'app.js:2', null]],
    [
      'the caller of a util.deprecate wrapper',
      'wrapped()',
      ['DeprecationWarning', 'LIB1', '@acme/lib', 'app.js:2', 'app.js:2', null],
    ],
    [
      'the caller of a depd wrapper',
      'viaDepd()',
      ['DeprecationWarning', null, '@acme/lib', 'app.js:2', 'app.js:2', null],
    ],
    [
      "the project's line when Node objects to a value",
      'overflow()',
      ['TimeoutOverflowWarning', null, '@acme/lib', inLibrary('2 ** 31'), 'app.js:2', null],
    ],
    ['the frame after a ctor', 'cut()', ['UserWarning', null, '@acme/lib', 'app.js:2', 'app.js:2', null]],
    ['the frame at the stacklevel', 'level()', ['UserWarning', null, '@acme/lib', 'app.js:2', 'app.js:2', null]],
  ]) {
    it(`blames ${title}`, async () => {
      project.write({
        'app.js': ["const lib = require('@acme/lib');", `require('./show.cjs').show(() => lib.${call});`],
      });
      assert.deepEqual(printed(await project.preloaded(['app.js'])), [
        expected.map((part) => (typeof part === 'function' ? part() : part)),
      ]);
    });
  }

  const typescript = [
    "import { show } from './show.cjs';",
    'interface Filler {',
    '  a: 1;',
    '}',
    "show((): void => process.emitWarning('x'));",
  ];
  const at = (place) => [['Warning', null, null, place, place, null]];

  it('is right in an ES module', async () => {
    project.write({ 'ä b.mjs': ["import { show } from './show.cjs';", "show(() => process.emitWarning('x'));"] });
    assert.deepEqual(printed(await project.node(['ä b.mjs'])), at('ä b.mjs:2'));
  });

  for (const file of ['typed.ts', 'module.mts']) {
    it(`is right in ${file} under tsx`, async () => {
      assert.deepEqual(
        printed(await project.write({ [file]: typescript }).node(['--import', 'tsx', file])),
        at(`${file}:5`),
      );
    });
  }

  it('follows --enable-source-maps out of a minified file', async () => {
    project.write({ 'source.ts': typescript });
    buildSync({
      entryPoints: [project.path('source.ts')],
      outfile: project.path('built.js'),
      format: 'cjs',
      minify: true,
      sourcemap: true,
    });
    assert.deepEqual(printed(await project.node(['--enable-source-maps', 'built.js'])), at('source.ts:5'));
  });

  it('finds the require of a built-in module that warns on load, also behind a loader', async () => {
    project.write({ 'load.js': ['', "require('./show.cjs').show(() => require('sys'));"] });
    const [[, code, , site]] = printed(await project.node(['--require', 'tsx/cjs', 'load.js']));
    assert.equal(code, 'DEP0025');
    assert.equal(site, 'load.js:2');
  });
});

describe('real packages', () => {
  for (const [name, call, type, code] of [
    ['express', "require('express')().del('/', () => {})", 'DeprecationWarning', null],
    ['fastify', "require('fastify')({ ignoreTrailingSlash: true })", 'FastifyWarning', 'FSTDEP022'],
    [
      'webpack',
      "require('webpack').JavascriptModulesPlugin",
      'DeprecationWarning',
      'DEP_WEBPACK_JAVASCRIPT_MODULES_PLUGIN',
    ],
  ]) {
    it(`${name} gives one warning, which its rule silences and @app fails on`, async () => {
      const project = Project.from('warning/show', {
        'app.js': ['', call],
        'record.js': ['', `require('./show.cjs').show(() => ${call})`],
      });
      const [warning, ...others] = printed(await project.preloaded(['record.js']));
      assert.deepEqual([...warning.slice(0, 3), warning[4], others], [type, code, name, 'record.js:2', []]);

      const silenced = await project.preloaded(['app.js'], { TSWARN_FILTERS: `error,ignore:::${name}` });
      assert.equal(silenced.code, 0);
      assert.equal(silenced.all, '');
      const failed = await project.preloaded(['app.js'], { TSWARN_FILTERS: 'error::Warning:@app' });
      assertCode(failed, 1);
      assert.match(failed.stderr, /app\.js:2/);
    });
  }
});
