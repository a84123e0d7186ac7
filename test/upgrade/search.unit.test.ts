import assert from 'node:assert/strict';
import fc from 'fast-check';
import { updatesOf } from '../../src/upgrade/updates/advice';
import { Stopped } from '../../src/upgrade/updates/plan';
import { MAX_TRIALS, searchUpdates } from '../../src/upgrade/updates/search';

/**
 * A dependency has `small` steps and then `majors`, numbered from 1. Those from `fixedAt` end its failure, and the majors
 * from `breaksAt` break the project. One that is `unnamed` is in no stack. A `crash` hides every failure after it.
 */
const dependency = fc.record({
  small: fc.integer({ min: 0, max: 3 }),
  majors: fc.integer({ min: 0, max: 6 }),
  fixedAt: fc.integer({ min: 1, max: 9 }),
  breaksAt: fc.option(fc.integer({ min: 1, max: 9 }), { freq: 2, nil: 99 }),
  hasOverride: fc.boolean(),
  isUnnamed: fc.constantFrom(false, false, false, true),
  isCrash: fc.boolean(),
});

/** Plays the registry and the project against the search. */
async function search(tree, stopAfter = Number.POSITIVE_INFINITY) {
  const all = tree.map((each, index) => {
    const direct = { id: `d${index}`, name: `d${index}`, workspace: '' };
    const stepAt = (at) => ({ direct, commands: [['install', direct.name, String(at)]], at });
    const steps = Array.from({ length: each.small + each.majors }, (_, at) => stepAt(at + 1));
    const override = each.hasOverride ? stepAt('override') : undefined;
    const plan = { small: steps.slice(0, each.small), majors: steps.slice(each.small), override, isNewest: false };
    const fixes = (at) => at === 'override' || at >= each.fixedAt;
    const breaks = (at) => at > each.small && at >= each.breaksAt;
    const isFixable = each.hasOverride || steps.some(({ at }) => fixes(at) && !breaks(at));
    return { ...each, direct, plan, fixes, breaks, isFixable };
  });

  function stateWith(steps) {
    const at = ({ direct }) => steps.findLast((step) => step.direct === direct)?.at ?? 0;
    const failing = all.filter((each) => !each.fixes(at(each)));
    const findings = failing.slice(0, failing.findIndex(({ isCrash }) => isCrash) + 1 || undefined).map((each) => ({
      ...{ key: each.direct.id, label: each.direct.id, kind: 'failure', chain: [each.direct.name] },
      ...(each.isUnnamed ? { suspects: all.map(({ direct }) => direct) } : { direct: each.direct }),
      failure: each.isCrash ? {} : { tests: [each.direct.id] },
    }));
    const guilty = all.find((each) => each.breaks(at(each)));
    if (guilty === undefined) return { findings, hasPassed: findings.length === 0 };
    return { findings: [], hasPassed: false, broken: { key: 'broken', label: 'broken', kind: 'failure', chain: [] } };
  }

  const trials = [];
  let calls = 0;
  const answer = async (result) => {
    assert.ok(calls < 200, 'It does not end.');
    if (calls++ >= stopAfter) throw new Stopped('It was interrupted.');
    return result;
  };
  const experiments = {
    plan: (direct) => answer(all.find((each) => each.direct === direct).plan),
    trial: (steps) => trials.push(steps) && answer(stateWith(steps)),
  };
  const conclusion = await searchUpdates(stateWith([]), experiments, { wantsWarnings: false });
  return { ...conclusion, all, trials, actual: stateWith(conclusion.fixes) };
}

const check = (trees, assertion) =>
  fc.assert(
    fc.asyncProperty(trees, async (tree) => void assertion(await search(tree))),
    { numRuns: 400, seed: 27 },
  );
const treesOf = (maxLength, each = dependency) => fc.array(each, { minLength: 1, maxLength });

describe('the search for updates, on generated trees', () => {
  it('says of the advised updates just what the project does with them', () =>
    check(treesOf(8), ({ state, actual }) => {
      assert.equal(actual.broken, undefined);
      assert.deepEqual(state, actual);
    }));

  it('keeps to its bound', () =>
    check(treesOf(12), ({ trials }) => assert.ok(trials.length <= MAX_TRIALS + 2, `${trials.length} trials`)));

  it('advises no update that does not help', () =>
    check(treesOf(6), ({ fixes, all }) => {
      for (const { direct, at } of fixes) assert.ok(all.find((each) => each.direct === direct).fixes(at));
    }));

  it('finishes the upgrade wherever updates can, unless it says that it has stopped', () =>
    check(treesOf(4), ({ all, state, stopped }) => {
      if (stopped === undefined)
        assert.equal(
          state.hasPassed,
          all.every(({ isFixable }) => isFixable),
        );
    }));

  it('takes the first small step that helps, before any major', () =>
    check(
      treesOf(
        4,
        dependency.map((each) => ({ ...each, isUnnamed: false })),
      ),
      ({ fixes, all }) => {
        for (const { direct, at } of fixes) {
          const { fixedAt, small } = all.find((each) => each.direct === direct);
          if (fixedAt <= small) assert.equal(at, fixedAt);
        }
      },
    ));

  it('fixes ten old dependencies in under 15 runs, at two runs a trial', () => {
    const old = dependency.map((each) => ({
      ...each,
      ...{ majors: each.majors + 1, fixedAt: Math.min(each.fixedAt, each.small + 1), breaksAt: 99 },
      ...{ isUnnamed: false, isCrash: false },
    }));
    return check(fc.array(old, { minLength: 10, maxLength: 10 }), ({ state, trials }) => {
      assert.ok(state.hasPassed);
      assert.ok(2 + 2 * trials.length < 15, `${trials.length} trials`);
    });
  });
});

it('a search that is stopped at any point says so of each dependency that it is not through with', () =>
  fc.assert(
    fc.asyncProperty(treesOf(4), fc.nat(8), async (tree, stopAfter) => {
      const conclusion = await search(tree, stopAfter);
      const { stopped, candidates, state, actual } = conclusion;
      assert.deepEqual(state, actual);
      if (stopped === undefined) return;
      const project = { versionOf: () => '1.0.0', describe: () => ({ command: 'install' }), patchFilesOf: () => [] };
      const updates = updatesOf(conclusion, project);
      for (const { direct } of candidates.filter(({ plan, step }) => plan === undefined || step !== undefined)) {
        const { result, reason } = updates.find((update) => update.package === direct.name);
        assert.ok(result === 'fixes' || reason.startsWith('It was interrupted.'), result);
      }
    }),
    { numRuns: 400, seed: 27 },
  ));
