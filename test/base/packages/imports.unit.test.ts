import assert from 'node:assert/strict';
import fc from 'fast-check';
import { importsIn } from '../../../src/base/packages/imports';

const brief = (source, file = 'a.mts') =>
  importsIn(source, file).map(({ specifier, isStatic, names }) =>
    [isStatic ? 'static' : 'call', specifier, ...names.map(({ text }) => text)].join(' '),
  );

describe('the imports of a source', () => {
  for (const [source, ...expected] of [
    ["import 'node:a'", 'static a'],
    ["import d, { b, c as e, 'f g' as h, } from 'a'", 'static a b c f g'],
    ["import d, * as all from 'a' with { type: 'json' }", 'static a'],
    ["export { b as default } from 'a'; export * as c from 'd'", 'static a b', 'static d'],
    ["run(); import { from, as as type } from 'a'", 'static a from as'],
    [
      "import { type B, c, type } from 'a'; import type { D } from 'e'; import type from 'f'",
      'static a c type',
      'static f',
    ],
    ["import('a', {}); require(`b`); import c = require('d')", 'call a', 'call b', 'call d'],
    ["export { b }\nimport 'a'", 'static a'],
    ["const quote = /'/, half = 1 / 2; import { b } from 'a'", 'static a b'],
    ["import.meta.resolve('a'); loader.require('b'); require('c' + name); export const from = 'd'"],
    ["// import 'a'\n/* require('b') */ `import { c } from 'd'`; \"import 'e'\""],
  ]) {
    it(`are read in ${JSON.stringify(source)}`, () => assert.deepEqual(brief(source), expected));
  }

  it('are read behind an element whose text has a quote', () =>
    assert.deepEqual(brief("const a = <p>it's</p>; import 'b'", 'a.jsx'), ['static b']));

  it('do not depend on comments and spaces, and keep their lines', () => {
    const words = "import d , { b , c as e } from 'a' ; export { f } from 'g'".split(' ');
    const gap = fc.constantFrom(' ', '\n', '\r\n\t', " // it's { x }\n", "/* from 'y',\n */");
    const property = fc.property(fc.array(gap, { minLength: words.length, maxLength: words.length }), (gaps) => {
      const source = words.map((word, index) => gaps[index] + word).join('');
      assert.deepEqual(brief(source), ['static a b c', 'static g f']);
      const { lineno } = importsIn(source, 'a.mjs')[1];
      assert.match(source.split('\n')[lineno - 1], /'g'/);
    });
    fc.assert(property, { seed: 1 });
  });
});
