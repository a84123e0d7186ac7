import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { assertCode, Project, printed } from '../support/project';

const SHOW = [
  "const relative = (file) => require('path').relative(process.cwd(), file).replaceAll('\\\\', '/');",
  'exports.describe = ({ name, code, package: raiser, filename, lineno, blame }) =>',
  "  [name, code, raiser, relative(filename) + ':' + lineno, relative(blame.filename) + ':' + blame.lineno, blame.package];",
  "exports.show = (fn) => console.log(JSON.stringify(require('tswarn').catchWarnings(fn).list.map(exports.describe)));",
];

const LIBRARY = [
  "exports.direct = () => inner(); const inner = () => process.emitWarning('direct');",
  "exports.wrapped = require('util').deprecate(() => {}, 'wrapped', 'LIB1');",
  'exports.overflow = () => clearTimeout(setTimeout(() => {}, 2 ** 31));',
  "exports.cut = function cut() { process.emitWarning('cut', 'UserWarning', cut); };",
  "exports.level = () => require('tswarn').warn('level', 'UserWarning', { stacklevel: 2 });",
  "exports.viaDepd = require('depd')('another-namespace').function(() => {}, 'via depd');",
  "exports.deep = (depth) => (depth ? [exports.deep(depth - 1)] : process.emitWarning('deep'));",
];

describe('site and blame', () => {
  const store = 'node_modules/.pnpm/@acme+lib@1.0.0/node_modules/@acme/lib';
  const inLibrary = (line) => `${store}/index.js:${line}`;
  let project;
  before(() => {
    project = new Project({ 'show.cjs': SHOW, [`${store}/index.js`]: LIBRARY, 'node_modules/@acme/.keep': '' });
    symlinkSync(project.path(store), project.path('node_modules/@acme/lib'), 'junction');
  });

  for (const [title, call, expected] of [
    ['the caller of a package that warns', 'direct()', ['Warning', null, '@acme/lib', inLibrary(1), 'app.js:2', null]],
    ['a caller 50 frames down', 'deep(50)', ['Warning', null, '@acme/lib', inLibrary(7), 'app.js:2', null]],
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
      'the package when Node objects to it',
      'overflow()',
      ['TimeoutOverflowWarning', null, '@acme/lib', inLibrary(3), inLibrary(3), '@acme/lib'],
    ],
    ['the frame after a ctor', 'cut()', ['UserWarning', null, null, 'app.js:2', 'app.js:2', null]],
    ['the frame at the stacklevel', 'level()', ['UserWarning', null, null, 'app.js:2', 'app.js:2', null]],
  ]) {
    it(`blames ${title}`, async () => {
      project.write({
        'app.js': ["const lib = require('@acme/lib');", `require('./show.cjs').show(() => lib.${call});`],
      });
      assert.deepEqual(printed(await project.preloaded(['app.js'])), [expected]);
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
    assert.deepEqual([code, site], ['DEP0025', 'load.js:2']);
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
      const project = new Project({
        'show.cjs': SHOW,
        'app.js': ['', call],
        'record.js': ['', `require('./show.cjs').show(() => ${call})`],
      });
      const [warning, ...others] = printed(await project.preloaded(['record.js']));
      assert.deepEqual([...warning.slice(0, 3), warning[4], others], [type, code, name, 'record.js:2', []]);

      const silenced = await project.preloaded(['app.js'], { TSWARN_FILTERS: `error,ignore:::${name}` });
      assert.deepEqual([silenced.code, silenced.all], [0, '']);
      const failed = await project.preloaded(['app.js'], { TSWARN_FILTERS: 'error::Warning:@app' });
      assertCode(failed, 1);
      assert.match(failed.stderr, /app\.js:2/);
    });
  }
});
