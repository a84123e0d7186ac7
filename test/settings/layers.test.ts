import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { assertCode, Project, runApp } from '../support/project';

const APP = "for (const text of ['a', 'b', 'c', 'd', 'a.c']) process.emitWarning(text, 'AcmeWarning');";
const shown = ({ stderr }) => [...stderr.matchAll(/AcmeWarning: (.*)/g)].map(([, text]) => text).join(' ');

describe('settings', () => {
  it('come from the first file on the way up, and files are never merged', async () => {
    const project = new Project({
      'package.json': { tswarn: { filters: ['ignore:b'] } },
      'sub/package.json': { dependencies: { tswarn: '1' } },
      'sub/app.js': APP,
    });
    const run = async (env) => shown(await project.preloaded(['app.js'], env, { cwd: 'sub' }));
    assert.equal(await run(), 'a c d a.c');
    project.write({ 'tswarn.json': { filters: [{ action: 'ignore', message: 'c', reason: 'known' }] } });
    assert.equal(await run(), 'a b d a.c');
    project.write({
      'tswarn.toml': ['[[filters]]', 'action = "ignore"', "message = '[ab]$'", 'module = "./sub/*.js"'],
    });
    assert.equal(await run(), 'c d a.c');
    assert.equal(await run({ TSWARN_CONFIG: '../tswarn.json' }), 'a b d a.c');
    assert.equal(await run({ TSWARN_CONFIG: 'none' }), 'a b c d a.c');
  });

  for (const flag of ['--import', '--require']) {
    it(`add up, from the file through the ${flag} specifier to the environment`, async () => {
      const project = new Project({ 'tswarn.json': { filters: ['ignore'] }, 'app.js': APP });
      const NODE_OPTIONS = `${flag}=tswarn/register?W=always:%2Fa+$|b|c%2F&W=always:.`;
      assert.equal(shown(await project.node(['app.js'], { env: { NODE_OPTIONS, TSWARN_FILTERS: 'ignore:b' } })), 'a c');
    });
  }

  it('place categories, in any order', async () => {
    const categories = { AcmeWarning: 'VendorWarning', VendorWarning: 'DeprecationWarning' };
    const project = new Project({
      'tswarn.json': { categories, filters: ['ignore:[abc]:DeprecationWarning'] },
      'app.js': APP,
    });
    assert.equal(shown(await project.preloaded(['app.js'])), 'd');
  });

  it('are all switched off by TSWARN_DISABLE, broken ones too, while recorders work', async () => {
    const app = [APP, "console.log(require('tswarn').catchWarnings(() => process.emitWarning('x')).length);"];
    const result = await runApp(app, { TSWARN_DISABLE: '1', TSWARN_FILTERS: 'broken' });
    assert.equal(shown(result), 'a b c d a.c');
    assert.equal(result.stdout, '1\n');
  });

  it('reach a child that works in another folder, and a worker', async () => {
    const project = new Project({
      'one/tswarn.json': { filters: ['ignore:[abc]'] },
      'one/app.js':
        "require('child_process').fork('app.js', { cwd: '../two' }); new (require('worker_threads').Worker)('../two/app.js');",
      'two/app.js': APP,
    });
    assert.equal(shown(await project.preloaded(['app.js'], {}, { cwd: 'one' })), 'd d');
  });

  it('raise a notice for a near miss, even under error', async () => {
    const result = await runApp([''], { TSWARN_FILTERS: 'error,ignore::Deprecation', TSWARN_SUMARY: '1' });
    assertCode(result, 0);
    assert.match(
      result.stderr,
      /TswarnWarning: TSWARN_SUMARY .* TSWARN_SUMMARY\?.*TswarnWarning: .*Did you mean "DeprecationWarning"/s,
    );
  });
});

describe('a bad setting', () => {
  for (const [files, env, complaint] of [
    [{}, { TSWARN_FILTERS: 'ignore,eror::X' }, /TSWARN_FILTERS: "eror::X".*Did you mean "error"/s],
    [{}, { TSWARN_FORMAT: 'prety' }, /TSWARN_FORMAT: "prety".*Did you mean "pretty"/s],
    [{}, { TSWARN_SUMMARY: 'maybe' }, /TSWARN_SUMMARY.*neither on nor off/s],
    [{}, { TSWARN_MAX_WARNINGS: '-1' }, /TSWARN_MAX_WARNINGS.*whole number/s],
    [{}, { TSWARN_CONFIG: 'gone.toml' }, /gone\.toml.*does not exist/s],
    [{}, { TSWARN_UPDATE_BASELINE: '1' }, /needs a baseline/],
    [{}, { NODE_OPTIONS: '--require=tswarn/register?w=error' }, /only parameters are W and config=none/],
    [{}, { NODE_OPTIONS: '--require=tswarn/register?W=ignore:100%' }, /%25/],
    [{ 'tswarn.json': { filter: [] } }, {}, /tswarn\.json: "filter".*Did you mean "filters"/s],
    [{ 'tswarn.json': { filters: 'error' } }, {}, /not a list/],
    [{ 'tswarn.json': '[]' }, {}, /not an object/],
    [{ 'tswarn.json': '{\n  "filters": [\n  "a" "b"] }' }, {}, /comma expected at line 3, column 7/],
    [{ 'tswarn.json': { categories: { A: 'B', B: 'A' } } }, {}, /its own ancestor/],
    [{ 'tswarn.json': { categories: { UserWarning: 'A' } } }, {}, /cannot move/],
    [{ 'tswarn.toml': 'filters = ["ignore:\\d"]' }, {}, /tswarn\.toml.*line 1.*single quotes/s],
    [{ 'tswarn.toml': 'filters = [ignore::X1]' }, {}, /line 1.*Put text in quotes/s],
    [{ 'tswarn.toml': '[tswarn]\nfilters = []' }, {}, /top level/],
    [{ 'package.json': { tswarn: { summary: 2 } } }, {}, /"summary" in .*package\.json/],
  ]) {
    it(`stops the program with ${complaint}`, async () => {
      const result = await new Project({ ...files, 'app.js': "console.log('started');" }).preloaded(['app.js'], env);
      assertCode(result, 2);
      assert.match(result.stderr, complaint);
      assert.match(result.all, /^tswarn: .*\n {2}.*\n {2}.*\n$/);
    });
  }
});

describe('rules on a specifier that is a URL', () => {
  it('are applied', async () => {
    const project = new Project({ 'app.js': APP });
    const url = pathToFileURL(project.path('node_modules/tswarn/dist/register.mjs'));
    assert.equal(shown(await project.node(['--import', `${url}?W=ignore:a`, 'app.js'])), 'b c d');
  });
});
