import assert from 'node:assert/strict';
import fc from 'fast-check';
import { MAX_TRIALS, nextMove } from '../../src/upgrade/updates/search';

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
function search(tree) {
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

  const [start, answers, trials] = [stateWith([]), [], []];
  for (;;) {
    const move = nextMove(start, false, answers);
    if ('candidates' in move) return { ...move, all, trials, actual: stateWith(move.fixes) };
    if ('trial' in move) trials.push(move.trial);
    answers.push('trial' in move ? stateWith(move.trial) : all.find(({ direct }) => direct === move.plan).plan);
    assert.ok(answers.length < 200, 'It does not end.');
  }
}

const check = (trees, assertion) =>
  fc.assert(
    fc.property(trees, (tree) => void assertion(search(tree))),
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
    check(fc.array(old, { minLength: 10, maxLength: 10 }), ({ state, trials }) => {
      assert.ok(state.hasPassed);
      assert.ok(2 + 2 * trials.length < 15, `${trials.length} trials`);
    });
  });
});
