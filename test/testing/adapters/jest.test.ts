import assert from 'node:assert/strict';
import { itIsWatched, ZERO } from '../../support/gate';
import { assertCode, assertOutcome, NODE, Project, summaryOf, tool } from '../../support/project';
import { RUNNERS, runSuite } from '../../support/runners';
import { describeScenarios } from './scenarios/all';
import { itRetriesAfresh, itWatches } from './scenarios/rounds';

describeScenarios('Jest', 'Jest in band');

describe('the Jest adapter', () => {
  itRetriesAfresh('Jest');
  const WATCH = [tool('jest', 'bin/jest.js'), '--watchAll', '--no-watchman', '--cacheDirectory', '../jest-cache'];
  itWatches('Jest', WATCH);
  itWatches('Jest', WATCH, "the project's own results processor", {
    'jest.config.js': "module.exports = { preset: 'tswarn', transform: {}, testResultsProcessor: './processor.js' };",
    'processor.js': 'module.exports = (results) => results;',
  });

  it("keeps the config's own environment and setup, maps Babel's output, and covers done and each", async () => {
    const result = await runSuite('Jest in band', {
      'jest.config.js':
        "module.exports = require('tswarn/jest').withTswarn({ testEnvironment: './environment.js', setupFiles: ['./setup.js'] });",
      'environment.js':
        "module.exports = class extends require('jest-environment-node').TestEnvironment { async setup() { this.global.own = 1; } };",
      'setup.js': "process.emitWarning('in setup');",
      'test/a.test.js': [
        "it('done', (done) => { useFakeTimers(); assert.equal(own, 1); warn('faked'); done(); });",
        "it.each([1])('each %i', () => { require('sys'); });",
      ],
    });
    assertCode(result, 0);
    assert.match(
      summaryOf(result),
      /setup\.js:1: .*> done\n {2}test\/a\.test\.js:2: .*> each 1\n {2}test\/a\.test\.js:3: DeprecationWarning \[DEP0025\]/s,
    );
  });

  it('lets go of each sandbox, and lets test.failing fail by a warning', async function () {
    if (process.env.NODE_V8_COVERAGE) this.skip(); // Coverage keeps every script alive.
    const file = ["test.failing('fails', () => { useFilters('error'); warn('x'); });"];
    assertCode(await runSuite('Jest in band', { 'test/a.test.js': file }), 0);
    assertCode(
      await runSuite('Jest in band', { 'test/a.test.js': ["it('warns', () => { warn('x'); });"] }, {}, [
        '--detectLeaks',
      ]),
      0,
    );
  });

  it('takes a config that is a function', async () => {
    const result = await runSuite('Jest in band', {
      'jest.config.js':
        "module.exports = require('tswarn/jest').withTswarn(async () => ({ transform: {}, globals: { FLAG: 1 } }));",
      'test/a.test.js': ["it('a', () => { assert.equal(FLAG, 1); recwarn(); });"],
    });
    assertCode(result, 0);
  });

  it('is not needed for recorders', async () => {
    const result = await runSuite('Jest in band', {
      'jest.config.js': 'module.exports = { transform: {} };',
      'test/a.test.js': ["it('a', () => { warns(() => process.emitWarning('x')); });"],
      'test/b.test.js': [
        "it('b', () => { warns(() => process.emitWarning('x')); warns(() => clearTimeout(setTimeout(() => {}, 2 ** 31))); });",
      ],
    });
    assertCode(result, 0);
  });
});

describe('a gate on Jest', () => {
  const GATE = { TSWARN_MAX_WARNINGS: '0' };
  const EMPTY = ["it('is empty', () => {});"];

  itIsWatched('from a test environment as it loads in a worker', (line) =>
    runSuite(
      'Jest',
      {
        'jest.config.js':
          "module.exports = require('tswarn/jest').withTswarn({ transform: {}, testEnvironment: './environment.js' });",
        'environment.js': [line, "module.exports = require('jest-environment-node').TestEnvironment;"],
        'test/a.test.js': EMPTY,
        'test/b.test.js': EMPTY,
      },
      GATE,
    ),
  );

  it('sees depd under tswarn run, without the preset', async () => {
    const project = new Project({ 'a.test.js': ['', "it('a', () => { require('express')().del('/', () => {}); });"] });
    const result = await project.run(ZERO, [NODE, ...RUNNERS['Jest in band'].args, '--transform', '{}']);
    assertOutcome(result, 1, /a\.test\.js:2: DeprecationWarning.*express@.*maxWarnings allows 0/s);
  });

  it('says so when the adapter is in none of the projects, and still sees their warnings', async () => {
    const result = await runSuite(
      'Jest in band',
      {
        'jest.config.js': "module.exports = require('tswarn/jest').withTswarn({ projects: ['<rootDir>/one'] });",
        'one/jest.config.js': 'module.exports = { transform: {} };',
        'one/a.test.js': ["it('warns', () => { process.emitWarning('x'); });"],
      },
      GATE,
    );
    assertOutcome(result, 1, /but it saw no test run.*maxWarnings allows 0/s);
  });

  it('says so when those tests fail too, as they do for want of toWarn', async () => {
    const result = await runSuite('Jest in band', {
      'jest.config.js':
        "module.exports = { preset: 'tswarn', projects: [{ transform: {} }, { testMatch: [] , displayName: 'b', roots: ['none'] }] };",
      'none/.keep': '',
      'a.test.js': ["it('a', () => { expect(() => warn('x')).toWarn(); });"],
    });
    assertOutcome(result, 1, /toWarn is not a function.*but it saw no test run/s);
  });
});

it('names the line of a toWarn() that an afterAll hook does not await', async () => {
  const result = await runSuite('Jest in band', {
    'a.test.js': ["it('a', () => {}); afterAll(() => { expect(() => new Promise(() => {})).toWarn(); });"],
  });
  assertOutcome(result, 1, /an assertion at a\.test\.js:2: toWarn\(\) was not awaited.*Put await before/);
});

describe('the projects of another Jest preset', () => {
  const PROJECTS = JSON.stringify({ projects: ['ios', 'web'].map((displayName) => ({ displayName, transform: {} })) });

  for (const [config, files] of [
    ["{ preset: 'universal' }", { 'node_modules/universal/jest-preset.js': `module.exports = ${PROJECTS};` }],
    ["async () => ({ preset: '<rootDir>/preset.json' })", { 'preset.json': PROJECTS }],
  ]) {
    it(`get the adapter from withTswarn(${config})`, async () => {
      const result = await runSuite('Jest in band', {
        ...files,
        'jest.config.js': `module.exports = require('tswarn/jest').withTswarn(${config});`,
        'a.test.js': ["it('a', () => { expect(() => warn('x')).toWarn(); });"],
      });
      assert.deepEqual(result.passes, ['a', 'a'], result.all);
    });
  }
});
