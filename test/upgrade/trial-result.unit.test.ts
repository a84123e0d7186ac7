import assert from 'node:assert/strict';
import fc from 'fast-check';
import { whyNotInstalled } from '../../src/upgrade/updates/trial-install';
import { judgeTrial } from '../../src/upgrade/updates/trial-result';
import { CURRENT, crashOf, observation, runsOnCurrent, runsOnTarget, TARGET_NODE } from '../support/observations';

const passOnCurrent = observation({ ranOn: [CURRENT] });
const passOnTarget = observation({ ranOn: [TARGET_NODE.version] });

/** Gives `judgeTrial` each run that it asks for, from these lists. `used` has those that it has seen. */
function trial(supply) {
  const used = { onCurrent: [], onTarget: [] };
  for (;;) {
    const result = judgeTrial({
      ...used,
      original: passOnCurrent,
      target: TARGET_NODE,
      timeLimit: 1,
      confirmed: new Set(),
    });
    if (!('needs' in result)) return { ...result, used };
    assert.ok(used[result.needs].push(supply[result.needs][used[result.needs].length]) <= 3);
  }
}

describe("a trial's result, on generated runs,", () => {
  const three = (runs) => fc.array(runs, { minLength: 3, maxLength: 3 });
  const supplies = fc.record({ onCurrent: three(runsOnCurrent), onTarget: three(runsOnTarget) });
  const results = fc.sample(supplies, { numRuns: 1500, seed: 36 }).map(trial);

  it('says nothing of the target unless every program ran there', () => {
    const judged = results.filter(({ onTarget }) => onTarget);
    assert.ok(judged.length > 100);
    for (const { used } of judged)
      for (const run of used.onTarget)
        assert.deepEqual([run.versions, run.failedEngineCheck], [[TARGET_NODE.version], undefined]);
  });

  it('counts a failure only if it has happened twice', () => {
    const counted = results.flatMap((result) =>
      ['onCurrent', 'onTarget'].flatMap((node) =>
        (result[node]?.failures ?? []).map((each) => [each, result.used[node]]),
      ),
    );
    assert.ok(counted.length > 100);
    for (const [{ blame, message }, runs] of counted)
      assert.ok(runs.filter((run) => (blame ? crashOf(run) === message : run.code !== 0)).length >= 2);
  });

  it('is free of failures only after a clean, complete run', () => {
    for (const { onTarget } of results.filter(({ onTarget }) => onTarget?.failures.length === 0)) {
      assert.deepEqual([onTarget.run.code, onTarget.run.report.incomplete], [0, []]);
    }
  });
});

it('one flaky run on each Node does not change the result of a trial', () => {
  const flake = (version) => observation({ ranOn: [version], code: 1, crash: 1 });
  const { onCurrent, onTarget } = trial({
    onCurrent: [flake(CURRENT), passOnCurrent],
    onTarget: [flake(TARGET_NODE.version), passOnTarget],
  });
  assert.deepEqual([onCurrent.failures, onTarget.failures, onTarget.run], [[], [], passOnTarget]);
});

describe('an install that exits with 0', () => {
  const leaf = (version, ...chain) => ({ name: 'leaf', version, chain: [...chain, 'leaf'] });
  const intended = [{ parent: 'parent', name: 'leaf', version: '1.0.1' }];

  it('has failed if the intended version is not beneath its parent', () => {
    const tree = [leaf('1.0.0', 'parent'), leaf('2.0.0', 'parent', 'other')];
    assert.match(whyNotInstalled({ intended }, tree, [{}]), /leaf 1\.0\.1 was to be tried, but .* left 1\.0\.0/);
    assert.equal(whyNotInstalled({ intended }, [leaf('1.0.1', 'parent')], [{}]), undefined);
  });

  it('has failed as a refresh only if nothing has changed', () => {
    const [step, tree] = [{ intended, isRefresh: true }, [leaf('1.0.0', 'parent')]];
    assert.match(whyNotInstalled(step, tree, []), /was to be tried/);
    assert.equal(whyNotInstalled(step, tree, [{}]), undefined);
  });
});
