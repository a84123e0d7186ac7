// Some random values are letters alone, which nothing can tell from a word. So these tests bound how often a mask errs.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { maskPath } from '../../../src/run/report/mask-path';
import { textMasker } from '../../../src/run/report/masking';
import { REPOSITORY } from '../../support/project';

const mask = textMasker('/app');
const SAMPLES = 2000;
const LETTERS_AND_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';

let state = 20_261_223;
function random() {
  state = (state * 48_271) % 2_147_483_647;
  return state / 2_147_483_647;
}
const drawn = (alphabet, length) =>
  Array.from({ length }, () => alphabet[Math.floor(random() * alphabet.length)]).join('');

describe('random parts agree', () => {
  for (const [title, mostPercent, masked] of [
    ["in the name of Rollup's chunk", 2, () => maskPath(`dist/dep-${drawn(`${LETTERS_AND_DIGITS}-_`, 8)}.js`, false)],
    [
      "in the name of esbuild's chunk",
      5,
      () => maskPath(`dist/chunk-${drawn('ABCDEFGHIJKLMNOPQRSTUVWXYZ234567', 8)}.js`, false),
    ],
    ["in the name of webpack's bundle", 0.2, () => maskPath(`dist/main.${drawn('0123456789abcdef', 8)}.js`, false)],
    ['in a folder from mkdtemp', 6, () => mask(`no config in /app/fixture-${drawn(LETTERS_AND_DIGITS, 6)}/a`)],
    ['in an id from nanoid', 1, () => mask(`cart ${drawn(`${LETTERS_AND_DIGITS}-_`, 21)} is old`)],
    ['in an id with a prefix', 1, () => mask(`cart cus_${drawn(LETTERS_AND_DIGITS, 24)} is old`)],
    ['in an id from Math.random', 10, () => mask(`cart ${random().toString(36).slice(2)} is old`)],
  ]) {
    it(`${title}, for all but ${mostPercent}%`, () => {
      const counts = new Map();
      for (const text of Array.from({ length: SAMPLES }, masked)) counts.set(text, (counts.get(text) ?? 0) + 1);
      const percent = (100 * (SAMPLES - Math.max(...counts.values()))) / SAMPLES;
      assert.ok(percent <= mostPercent, `${percent}% differ, such as ${[...counts.keys()].slice(0, 9)}`);
    });
  }
});

describe('ordinary words and paths stay apart', () => {
  const modules = join(REPOSITORY, 'node_modules');

  for (const path of [
    ...['src/templates/a.js', 'src/temp/convert.js', 'tmp/incoming/a.js', 'src/temperature/a.js', 'test/case-1/a.js'],
    ...['migrations/20240101120000_users.js', 'migrations/1671234567890-CreateUser.ts', 'test/issue-12345.test.js'],
    ...[
      'src/UserList.tsx',
      'src/use-MyButton.ts',
      'src/OAuth2/S3Client.ts',
      'src/api/v2/base64url.js',
      'posts/2024-01-01-hello.js',
    ],
  ]) {
    it(`${path} is kept, as a file and in a text`, () => {
      assert.equal(maskPath(path, false), path);
      assert.equal(mask(`see /app/${path} now`), `see ./${path} now`);
    });
  }

  it('all but one in 500 of the identifiers in the type declarations of Jest, Vite and undici', () => {
    const text = [
      'expect/build/index.d.ts',
      '@jest/types/build/index.d.ts',
      'undici-types/fetch.d.ts',
      'vite/dist/node/index.d.ts',
    ]
      .map((file) => readFileSync(join(modules, file), 'utf8'))
      .join(' ');
    const names = [...new Set(text.match(/\b[a-z]{2,}[a-z]*\d*\b/gi))];
    const masked = names.filter((name) => mask(`use ${name} here`) !== `use ${name} here`);
    assert.ok(names.length > 3000 && masked.length < names.length / 500, `${masked} of ${names.length}`);
  });

  it("all but one in 500 of the files' names in packages that are not bundled", () => {
    const files = ['webpack/lib', 'fastify', 'mocha/lib', '@babel', 'ajv/dist', 'sinon/lib', '@types/node'].flatMap(
      (folder) => readdirSync(join(modules, folder), { recursive: true }).map((file) => basename(file)),
    );
    const names = [...new Set(files)];
    const masked = names.filter((name) => maskPath(`src/${name}`, false) !== `src/${name}`);
    assert.ok(names.length > 1000 && masked.length < names.length / 500, `${masked} of ${names.length}`);
  });
});

describe('a text from Windows is masked as the same one from Linux', () => {
  for (const [onLinux, onWindows] of [
    ['see conf/a.json', 'see conf\\a.json'],
    ['in "/work/my app/src/a.js"', 'in "D:\\\\my app\\\\src\\\\a.js"'],
    ['in /work/my app/a.js', 'in d:/my app/a.js'],
    ['one\ntwo', 'one\r\ntwo'],
    ['run /usr/bin/node now', 'run C:\\Program Files (x86)\\node\\node.exe now'],
  ]) {
    it(JSON.stringify(onWindows), () =>
      assert.equal(textMasker('D:\\my app')(onWindows), textMasker('/work/my app')(onLinux)),
    );
  }
});

describe('a long word is kept, without exponential backtracking', () => {
  for (const text of [
    `slow request /search/${'o'.repeat(60)}1`,
    'InternationalizationConfigurationAdministrationAuthenticationController is deprecated',
  ]) {
    it(text, () => assert.equal(mask(text), text));
  }
});
