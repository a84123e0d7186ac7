import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { assertCode, Project, runApp, summaryOf } from '../support/project';

const utf16 = (text) => Buffer.from(text, 'utf16le');

const ENCODINGS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'UTF-16 from PowerShell': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a mark': utf16,
};

const REPORT = {
  version: 1,
  warnings: [{ name: 'A', message: 'größe', blame: { filename: 'src/a.js', lineno: 1 }, outcome: 'shown', count: 1 }],
};
const BASELINE = { version: 1, accepted: [{ file: 'src/a.js', name: 'A', message: 'größe', count: 1 }] };
const json = (value) => `${JSON.stringify(value, undefined, 2)}\n`;

describe('files as people save them', () => {
  for (const [title, encode] of Object.entries(ENCODINGS)) {
    it(`are read with ${title}`, async () => {
      const settings = { filters: ['ignore:größe'] };
      const project = new Project({
        'json/tswarn.json': encode(json(settings)),
        'toml/tswarn.toml': encode('# rules\nfilters = ["ignore:größe"]\n'),
        'manifest/package.json': encode(json({ tswarn: settings })),
        'r.json': encode(json(REPORT)),
        'b.json': encode(json(BASELINE)),
      });
      for (const cwd of ['json', 'toml', 'manifest']) {
        assert.match((await project.tswarn(['config'], { cwd })).stdout, /ignore:größe/);
      }
      assertCode(await project.tswarn(['report', '--baseline', 'b.json', 'r.json']), 0);
    });
  }

  it('may have comments, trailing commas and backslashes', async () => {
    const project = new Project({
      'tswarn.json': '// settings\n{ "baseline": "ci\\\\b.json", /* why */ "summary": "yes", }',
      'ci/b.json': json(BASELINE).replace('src/a.js', '.\\\\src\\\\a.js').replace('"count": 1', '"count": 1, // known'),
      'out/r.json': json(REPORT).replace('src/a.js', 'src\\\\a.js'),
    });
    const result = await project.tswarn(['report', 'out\\r.json']);
    assert.equal(result.code, 0);
    assert.match(result.stderr, /accepts 1 warning/);
  });

  for (const [content, complaint] of [
    [Buffer.from('{ "filters": ["ignore:größe"] }', 'latin1'), /Save it as UTF-8/],
    ['{ "baseline": "ci\\base.json" }', /read as an escape/],
    ['{ "baseline": "ci\\warnings.json" }', /Double each backslash/],
  ]) {
    it(`are refused with ${complaint} where the meaning is unclear`, async () => {
      const result = await new Project({ 'tswarn.json': content }).tswarn(['config']);
      assertCode(result, 2);
      assert.match(result.stderr, complaint);
    });
  }

  for (const [file, megabytes, args] of [
    ['tswarn.json', 1, ['config']],
    ['b.json', 32, ['report', '--baseline', 'b.json', 'r.json']],
    ['r.json', 256, ['report', 'r.json']],
  ]) {
    it(`are refused above ${megabytes} MB as ${file}`, async () => {
      const project = new Project({ 'r.json': REPORT, [file]: '' });
      truncateSync(project.path(file), megabytes * 2 ** 20 + 1);
      const result = await project.tswarn(args);
      assertCode(result, 2);
      assert.match(result.stderr, new RegExp(`limit of ${megabytes} MB`));
    });
  }
});

describe('variables as people type them', () => {
  it('take stray commas, blank lines, spaces, quotes and backslashes', async () => {
    const env = {
      TSWARN_FILTERS: ' ,\r\n\r\n ignore:a::.\\app.js ,,\n',
      TSWARN_SUMMARY: '"Yes" ',
      TSWARN_FORMAT: '',
      TSWARN_MAX_WARNINGS: ' 1',
    };
    const result = await runApp(["for (const text of 'ab') process.emitWarning(text);"], env);
    assertCode(result, 0);
    assert.match(summaryOf(result), /Warning: b.*1 warning in/s);
  });
});

it('a setting below [categories] gets a notice, since TOML makes it a category', async () => {
  const project = new Project({ 'app.js': '', 'tswarn.toml': ['[categories]', 'baseline = "warnings.json"'] });
  assert.match((await project.run([])).stderr, /"baseline" is inside "categories", where it has no effect/);
});

it('a file that is not a baseline is not called a damaged one', async () => {
  const project = new Project({ 'app.js': '', 'r.json': { ...REPORT, unusedFilters: [] } });
  for (const [name, problem] of [
    ['package.json', /It is not a baseline/],
    ['r.json', /It is a report/],
  ]) {
    const result = await project.run(['--baseline', name, '--update-baseline']);
    assertCode(result, 2);
    assert.match(result.stderr, problem);
    assert.doesNotMatch(result.stderr, /delete/);
  }
});
