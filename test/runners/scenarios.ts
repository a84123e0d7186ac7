// What every runner has to agree on. A test whose title starts with FAIL must fail, and no other may.
const SHARED_LIBRARY = {
  'node_modules/legacy/package.json': { name: 'legacy', version: '1.2.3' },
  'node_modules/legacy/index.js': "exports.del = require('depd')('legacy').function(() => {}, 'del() is old');",
  'lib.js': [
    "exports.old = require('node:util').deprecate(() => 1, 'old() is old', 'LIB1');",
    "exports.noisy = () => process.emitWarning('noisy');",
  ],
};

export const SCENARIOS = {
  'lists each warning under its owner': {
    files: {
      ...SHARED_LIBRARY,
      'test/a.test.js': [
        "warn('at load');",
        "const lib = require('../lib.js'); let leaked;",
        "const server = new Promise((resolve) => { globalThis.request = resolve; }).then(() => warn('from a shared resource'));",
        "describe('api', () => {",
        "  beforeEach(() => { warn('in a hook', 'PendingDeprecationWarning'); });",
        "  it('passes', () => { lib.noisy(); lib.noisy(); });",
        '});',
        "it('leaks', () => { new Promise((resolve) => { leaked = resolve; }).then(() => warn('leaked')); });",
        "it('outlives the leak', async () => { leaked(); await sleep(1); });",
        "it('uses the server', async () => { request(); await server; });",
        "it('asserts', () => { warns(() => warn('taken')); deprecatedCall(lib.old); });",
        "it('asserts again', () => { deprecatedCall(lib.old); deprecatedCall(lib.old); });",
        "it('records', async () => { const record = recwarn(); await sleep(1); lib.old(); assert.equal(record.pop().code, 'LIB1'); });",
        "it('is heard', async () => { const heard = new Promise((resolve) => process.once('warning', resolve));",
        "  const error = new Error('an Error'); process.emitWarning(error); assert.equal(await heard, error); });",
        "concurrently('together', () => { for (const [name, ms] of [['slow', 20], ['quick', 1]]) it(name, async () => {",
        '  await sleep(ms); warn(name); }); });',
      ],
      'test/b.test.js': [
        "const lib = require('../lib.js');",
        "for (let index = 0; index < 9; index++) it('case ' + index, () => { lib.noisy(); });",
        "it('fakes timers', () => { const clock = require('sinon').useFakeTimers({ toFake: ['nextTick', 'setImmediate'] });",
        "  warn('under fake timers'); clock.restore(); });",
        "it('uses depd', () => { require('legacy').del(); });",
      ],
    },
    count: 21,
    code: 0,
    summary: [
      ['test/a.test.js: 2 warnings', 'test/b.test.js: 9 warnings', 'lib.js:2: Warning: noisy'],
      ['test/a.test.js', 'test/a.test.js:2: UserWarning: at load'],
      ['test/a.test.js > uses the server', 'test/a.test.js:4: UserWarning: from a shared resource'],
      ['test/a.test.js > api > passes', 'test/a.test.js:6: PendingDeprecationWarning: in a hook'],
      ['test/a.test.js > leaks (late)', 'test/a.test.js:9: UserWarning: leaked'],
      ['test/a.test.js > is heard', 'test/a.test.js:16: Error: an Error'],
      ['test/a.test.js > together > quick', 'test/a.test.js:18: UserWarning: quick'],
      ['test/a.test.js > together > slow', 'test/a.test.js:18: UserWarning: slow'],
      ['test/b.test.js > fakes timers', 'test/b.test.js:5: UserWarning: under fake timers'],
      ['test/b.test.js > uses depd', 'test/b.test.js:6: DeprecationWarning: del() is old (raised by legacy@1.2.3)'],
      ['20 warnings in 10 groups'],
    ],
  },

  'fails exactly the guilty tests, by the strongest rule': {
    files: {
      ...SHARED_LIBRARY,
      'tswarn.json': {
        filters: ['error', 'ignore::UserWarning', 'ignore:function ham\\(\\) is deprecated:DeprecationWarning'],
      },
      'test/config.test.js': [
        "it('ignores by class', () => { warn('x'); });",
        "it('ignores by text', () => { warn('function ham() is deprecated, use spam', 'DeprecationWarning'); });",
        "it('FAIL on any other', () => { warn('function spam() is deprecated', 'DeprecationWarning'); });",
        "for (const name of ['once', 'twice']) it('FAIL on util.deprecate ' + name, () => { require('../lib.js').old(); });",
        "it('FAIL with circular fields', () => { const error = new Error('circular'); error.self = error; error.big = 1n; process.emitWarning(error); });",
        "it('FAIL on a leak', () => { new (require('node:events'))().setMaxListeners(1).on('x', () => {}).on('x', () => {}); });",
      ],
      'test/marks.test.js': [
        "useFilters('error::UserWarning');",
        "it('FAIL by the file', () => { warn('guilty'); });",
        "it('FAIL though caught', () => { try { warn('guilty'); } catch {} });",
        "it('FAIL from a timer', () => new Promise((resolve) => setTimeout(() => { warn('guilty'); resolve(); }, 1)));",
        "it('FAIL after an await', async () => { await sleep(1); warn('guilty'); warn('never reached', 'TswarnWarning'); });",
        "describe('suite', () => {",
        "  useFilters('ignore::UserWarning'); before(() => { warn('x'); });",
        "  it('FAIL by its own mark', () => { useFilters('error'); warn('guilty'); });",
        "  it('passes by the suite', () => { warn('x'); });",
        "  describe('inner', () => { useFilters('always'); it('is listed', () => { warn('listed'); }); });",
        '});',
        "describe('hooks', () => { let count = 0; beforeEach(() => { if (count++ === 0) warn('guilty'); });",
        "  it('FAIL in its hook', () => {}); it('still runs', () => {}); });",
        "describe('leaks nothing', () => {",
        "  it('sets rules', () => { filterWarnings('ignore'); useFilters('ignore'); recwarn(); });",
        "  it('FAIL all the same', () => { warn('guilty'); });",
        "  it('catches a rule from code', () => { filterWarnings('error'); assert.throws(() => warn('x')); });",
        '});',
        "concurrently('together', () => { it('FAIL alone', async () => { await sleep(1); warn('guilty'); }); it('is innocent', () => sleep(20)); });",
      ],
    },
    count: 21,
    failures: 13,
    summary: [
      ['test/marks.test.js > suite > inner > is listed', 'test/marks.test.js:11: UserWarning: listed'],
      ['1 warning in 1 group'],
    ],
  },

  'fails the run, and no test, for an error outside any': {
    env: { TSWARN_FILTERS: 'error::UserWarning,ignore::DeprecatonWarning' },
    files: {
      'test/a.test.js': [
        "warn('at load'); let leaked;",
        "it('leaks', () => { new Promise((resolve) => { leaked = resolve; }).then(() => warn('leaked')); });",
        "it('outlives the leak', async () => { leaked(); await sleep(1); });",
        "after(() => { warn('after all'); });",
      ],
    },
    count: 2,
    code: 1,
    stderr: [
      /an error rule fails this run/,
      /a\.test\.js:2: UserWarning: at load \(rule "error::UserWarning" in TSWARN_FILTERS\) in test\/a\.test\.js\n/,
      /a\.test\.js:3: UserWarning: leaked .* in test\/a\.test\.js > leaks \(late\)/,
      /a\.test\.js:5: UserWarning: after all/,
      /warnings summary.*TswarnWarning: .*Did you mean "DeprecationWarning".*1 warning in 1 group/s,
    ],
  },

  'prints no summary for a clean suite': {
    env: { TSWARN_FILTERS: 'error', TSWARN_MAX_WARNINGS: '0' },
    files: { 'test/a.test.js': ["it('is clean', async () => { await catchWarnings(async () => warn('x')); });"] },
    count: 1,
    code: 0,
    summary: [],
  },
};
