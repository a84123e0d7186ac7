// What an audit turns on adds nothing to a rule, a recorder or a gate inside it.
import assert from 'node:assert/strict';
import {
  assertCode,
  assertOutcome,
  CLI,
  MOCHA,
  NODE,
  occurrences,
  Project,
  packageFiles,
  WARN,
} from '../support/project';

/** Each of these is silent without an audit, on every Node. */
const UNSEEN = "require('quiet').parse(); require('quiet').chat();";
const QUIET = packageFiles('quiet', [
  "exports.parse = () => process.binding('uv');",
  "exports.chat = () => console.warn('chat() is old');",
]);
const TWICE = ["const old = require('util').deprecate(() => {}, 'old call', 'X1');", 'old();', 'old();'];
const audit = (project, command, flags = [], env = {}) =>
  project.tswarn(['audit', ...flags, '--', NODE, ...command], { env });
const inner = (...flags) => [CLI, 'run', ...flags, '--', NODE, 'app.js'];

describe('inside an audit', () => {
  for (const [title, files, command, env] of [
    ["a run's budget", {}, inner('--max-warnings', '0')],
    ["a run's error rule", {}, inner('-W', 'error')],
    ['a budget in the config file', { 'tswarn.json': { maxWarnings: 0 } }, ['app.js']],
    ['an error rule in the config file', { 'tswarn.json': { filters: ['error'] } }, ['app.js']],
    ['a budget in the environment', {}, ['app.js'], { TSWARN_MAX_WARNINGS: '0' }],
    ['doesNotWarn()', { 'test.js': "require('tswarn').doesNotWarn(() => require('./app.js'));" }, ['test.js']],
    [
      "a test's mark",
      { 'test/a.js': "it('a', () => { require('tswarn').useFilters('error'); require('../app.js'); });" },
      MOCHA,
    ],
  ]) {
    it(`${title} sees nothing new`, async () => {
      const project = new Project({ ...QUIET, 'app.js': UNSEEN, ...files }).installMocha();
      const result = await audit(project, command, [], env);
      assertCode(result, 0);
      if (title !== 'doesNotWarn()') assert.match(result.stderr, /DEP0111/);
    });
  }

  for (const [title, files, command] of [
    ["a run's", {}, inner('--baseline', 'b.json')],
    ["the config file's", { 'tswarn.json': { baseline: 'b.json' } }, ['app.js']],
  ]) {
    it(`${title} baseline passes, with nothing stale, and still fails on a new warning`, async () => {
      const project = new Project({ ...QUIET, 'app.js': [...TWICE, UNSEEN, "require('sys');"], ...files });
      assertCode(await project.run(['--baseline', 'b.json', '--update-baseline']), 0);
      assertOutcome(await audit(project, command), 0, /^(?!.*(no longer|different warnings)).*app\.js:3/s);
      project.write({ 'app.js': `${project.read('app.js')}\n${WARN.replace('X1', 'X2')}` });
      assertOutcome(await audit(project, command), 1, /1 new warning/);
    });
  }

  it("a gate still gets Node's own warning for a line that the audit lists, which lists it once", async () => {
    const project = new Project({ 'app.js': "require('sys');" });
    assertCode(await audit(project, inner('--max-warnings', '0'), ['--report', 'r.json']), 1);
    assert.deepEqual(
      project.json('r.json').warnings.map(({ code, count }) => [code, count]),
      [['DEP0025', 1]],
    );
  });

  it('a run that asks for the same sources gets them', async () => {
    const project = new Project({ ...QUIET, 'app.js': UNSEEN });
    assertOutcome(await audit(project, inner('--every-call', '--console', '--max-warnings', '1')), 1, /2 groups/);
  });

  it('an ignore rule does not take away what a package prints', async () => {
    const project = new Project({ ...QUIET, 'app.js': [UNSEEN, UNSEEN], 'tswarn.json': { filters: ['ignore'] } });
    assert.equal(occurrences((await audit(project, ['app.js'])).stderr, 'chat() is old'), 2);
  });
});

describe("an audit's own command line", () => {
  for (const flags of [
    ['--max-warnings', '0'],
    ['-W', 'error::DEP0111'],
  ]) {
    it(`covers all that it sees with ${flags[0]}`, async () =>
      assertCode(await audit(new Project({ ...QUIET, 'app.js': UNSEEN }), ['app.js'], flags), 1));
  }
});
