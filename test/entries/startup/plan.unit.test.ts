import assert from 'node:assert/strict';
import { parseRule } from '../../../src/core/rules/parse';
import { needsCoreAtStartUp, planFeatures } from '../../../src/entries/startup/plan';
import { planRole } from '../../../src/run/thread-runs';

const RUN = { run: { folder: '/run', isCollecting: true } };
const settingsOf = ({ rules = [], ...values }) => ({
  rules: rules.map((rule) => parseRule(rule, 'a test', 'literal')),
  categories: new Map(),
  notices: [],
  ...values,
});
const titleOf = (...parts) => parts.map((part) => JSON.stringify(part)).join(' and ');

describe('the preload loads the core', () => {
  for (const [values, expected] of [
    [{}, 'at the first warning'],
    [{ rules: ['ignore:::./src/**'] }, 'at the first warning'],
    [{ unusedFilters: 'ignore', format: 'node' }, 'at the first warning'],
    [{ rules: ['error'] }, 'at once'],
    [{ maxWarnings: 0 }, 'at once'],
    [{ format: 'json' }, 'at once'],
    [{ notices: ['a typo'] }, 'at once'],
    [RUN, 'at once'],
  ]) {
    it(`${expected}, with ${titleOf(values)}`, () =>
      assert.equal(needsCoreAtStartUp(settingsOf(values)), expected === 'at once'));
  }
});

describe('the core turns on', () => {
  for (const [values, facts, ...expected] of [
    [{}, {}],
    [undefined, { tests: 'disabled' }],
    [{}, { hasShow: true }, 'isOn'],
    [{ rules: ['ignore'] }, {}, 'isOn'],
    [{ rules: ['error'] }, {}, 'isOn', 'loadsGlobs'],
    [{ rules: ['error'] }, { isNode: false }, 'isOn', 'needsRunChunk', 'loadsGlobs'],
    [{ format: 'json' }, {}, 'isOn', 'needsRunChunk'],
    [{ traceResources: true }, {}, 'isOn', 'tracesResources'],
    [{ extras: { methods: ['warn'], everyCall: false } }, {}, 'isOn', 'console'],
    [{ extras: { methods: [], everyCall: true } }, {}, 'isOn', 'probes', 'rewarnsWrappers'],
    [RUN, {}, 'isOn', 'needsRunChunk'],
    [{}, { tests: 'captured' }, 'isOn', 'needsRunChunk', 'rewarnsWrappers'],
  ]) {
    it(`${expected.join(', ') || 'nothing'}, with ${titleOf(values, facts)}`, () => {
      const plan = planFeatures(values && settingsOf(values), { tests: 'none', isNode: true, ...facts });
      assert.deepEqual(
        Object.keys(plan).filter((key) => plan[key]),
        expected,
      );
    });
  }
});

describe('a thread', () => {
  for (const [values, facts, ownsRun, hidesWarnings] of [
    [{}, {}, false, false],
    [{ maxWarnings: 0 }, {}, true, false],
    [{ summary: true }, {}, true, true],
    [{ summary: true }, { isMainThread: false }, false, false],
    [{}, { isTestRun: true }, true, true],
    [RUN, { isTestRun: true }, false, true],
    [RUN, {}, false, true],
    [RUN, { hasStderrOfRun: false }, false, false],
    [{ ...RUN, hasInnerRun: true }, {}, true, true],
    [{ ...RUN, hasInnerRun: true }, { isCommand: true }, false, true],
  ]) {
    it(`owns ${ownsRun ? 'a' : 'no'} run and ${hidesWarnings ? 'collects' : 'prints'}, with ${titleOf(values, facts)}`, () => {
      const all = { isMainThread: true, isTestRun: false, hasStderrOfRun: true, ...facts };
      assert.deepEqual(planRole(settingsOf(values), all), { ownsRun, hidesWarnings });
    });
  }
});
