import assert from 'node:assert/strict';
import fc from 'fast-check';
import { baselineKeyOf, baselineKeyText, groupKey } from '../../../src/run/report/identity';
import { textMasker } from '../../../src/run/report/masking';

const seed = 20_261_221;
const pick = fc.constantFrom;
const keyOf = (text, root = '/work/app') => groupKey({ name: 'Warning', stableMessage: textMasker(root)(text) });

const word = fc.stringMatching(/^[g-z]{3,8}$/);
const date = fc.date({ min: new Date(1e12), max: new Date(2e12), noInvalidDate: true });
const hex = (length) => fc.stringMatching(new RegExp(`^[0-9a-f]{${length - 1}}[0-9]$`));
const version = fc.tuple(fc.nat(30), fc.nat(30), fc.nat(300)).map((parts) => parts.join('.'));

const CHANGING = {
  'a port': fc.integer({ min: 1, max: 65_535 }).map((port) => `http://localhost:${port}/health`),
  'an address': fc.tuple(fc.ipV4(), fc.nat(65_535)).map((parts) => parts.join(':')),
  'a time': date.chain((at) => pick(at.toISOString(), at.toUTCString(), at.toLocaleTimeString('en-US'))),
  'a duration': fc.tuple(fc.nat(99_999), pick('ms', ' ms', '.25s', ' seconds', 'm 3s')).map((parts) => parts.join('')),
  'a count': fc.nat(99_999).map((count) => `${count} ${count === 1 ? 'listener' : 'listeners'} added`),
  'a UUID': fc.uuid(),
  'a hash': hex(24),
  'a named id': fc.stringMatching(/^[a-z]{0,5}[0-9][a-z0-9]{0,5}$/).map((id) => `request id=${id}`),
  'a path outside the root': fc
    .tuple(pick('/tmp', '/home/me', 'C:\\Temp', 'file:///var', '/data/x'), word, word)
    .map(([top, a, b]) => `${top}/${a}/${b}.js`),
  'a quoted path with spaces': word.map((name) => `"/Users/me/My ${name}/a.txt"`),
  "a package's version in a path": version.map(
    (text) => `/work/app/node_modules/.pnpm/lib@${text}/node_modules/lib/index.js`,
  ),
  "a bundle's hash": hex(8).map((hash) => `/work/app/dist/main.${hash}.js`),
  'a process id in a temporary folder in the root': fc
    .integer({ min: 100, max: 4e6 })
    .map((pid) => `/work/app/tmp/run-${pid}/a.bin`),
  'a time in the name of a file': date.chain((at) => fc.constant(`/work/app/out/dump-${at.getTime()}.json`)),
  'the source that it quotes': fc
    .tuple(fc.nat(999), word)
    .map(([line, name]) => `\n> ${line} | ${name}();\n    |   ^\n`),
  'a line number': fc.nat(999).map((line) => `/work/app/src/a.js:${line}:7`),
};

describe("a warning's identity", () => {
  for (const [title, part] of Object.entries(CHANGING)) {
    it(`does not depend on ${title}`, () => {
      const property = fc.property(part, part, (a, b) =>
        assert.equal(keyOf(`old call at ${a} is slow`), keyOf(`old call at ${b} is slow`)),
      );
      fc.assert(property, { seed, numRuns: 300 });
    });
  }

  it('does not depend on the root, however long the text', () => {
    const root = fc
      .array(fc.stringMatching(/^[a-z][a-z0-9 ]{1,20}[a-z]$/), { minLength: 1, maxLength: 4 })
      .map((names) => `/${names.join('/')}`);
    const text = (folder, count) =>
      Array.from({ length: count }, (_, index) => `${folder}/src/f${index}.js`).join('\n');
    fc.assert(
      fc.property(root, root, fc.integer({ min: 1, max: 2000 }), (a, b, count) =>
        assert.equal(keyOf(text(a, count), a), keyOf(text(b, count), b)),
      ),
      { seed },
    );
  });

  it('changes with any word', () => {
    const anyPart = fc.oneof(...Object.values(CHANGING));
    fc.assert(
      fc.property(
        word,
        word,
        anyPart,
        (a, b, part) => a === b || keyOf(`use ${a} at ${part}`) !== keyOf(`use ${b} at ${part}`),
      ),
      { seed, numRuns: 1000 },
    );
  });

  for (const [a, b] of [
    ['/api/v1 is old', '/api/v2 is old'],
    ['GET /users/list', 'GET /orders/list'],
    ['https://example.com/a/b.html', 'https://example.com/a/c.html'],
    ['/work/app/src/a.js', '/work/app/src/b.js'],
    ['TLS 1.0 is weak', 'TLS 1.1 is weak'],
    ['sha1 is weak', 'md5 is weak'],
    ['use utf-8', 'use utf-16'],
  ]) {
    it(`tells ${a} from ${b}`, () => assert.notEqual(keyOf(a), keyOf(b)));
  }

  it('leaves the root alone in the middle of another path', () =>
    assert.equal(textMasker('/app')('src/app/page.js'), 'src/app/page.js'));

  it("is the same for one of Node's codes, pending or not", () => {
    const key = (name) => groupKey({ name, code: 'DEP0169', message: 'x' });
    assert.equal(key('PendingDeprecationWarning'), key('DeprecationWarning'));
  });
});

describe('the keys of an entry', () => {
  const entry = { name: 'Warning', message: 'old', blame: { filename: 'a.js', lineno: 1 } };
  const inBaseline = (changes) => baselineKeyText(baselineKeyOf({ ...entry, ...changes }));

  it('tell two codes with one text apart', () =>
    assert.notEqual(groupKey({ ...entry, code: 'A' }), groupKey({ ...entry, code: 'B' })));

  it('leave out the line that loaded a package which warns as it loads', () => {
    const onLoad = { ...entry, onLoad: true, package: 'old' };
    assert.equal(groupKey(onLoad), groupKey({ ...onLoad, blame: { filename: 'b.js', lineno: 2 } }));
  });

  it('leave out where a linked package lies', () => {
    const at = (folder) => inBaseline({ blame: { filename: `${folder}/index.js`, lineno: 1, package: 'old' } });
    assert.equal(at('../old'), at('../../vendor/old'));
  });

  it('take a count of one for a count of many, in a baseline too', () =>
    assert.equal(inBaseline({ stableMessage: '<n> file left' }), inBaseline({ stableMessage: '<n> files left' })));
});

describe('the class by which a baseline knows a warning', () => {
  for (const [name, code, known] of [
    ['PendingDeprecationWarning', 'DEP0169', 'DeprecationWarning'],
    ['PendingDeprecationWarning', 'APP1', 'PendingDeprecationWarning'],
    ['SecurityWarning', 'DEP0005', 'SecurityWarning'],
  ]) {
    it(`is ${known} for a ${name} with ${code}`, () => assert.equal(baselineKeyOf({ name, code }).name, known));
  }
});
