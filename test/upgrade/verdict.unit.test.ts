import assert from 'node:assert/strict';
import fc from 'fast-check';
import { judge } from '../../src/upgrade/verdict';
import { CURRENT, crashOf, observation, runsOnCurrent, runsOnTarget, TARGET_NODE } from '../support/observations';

/** Gives `judge` each run that it asks for. Returns its ruling, with the runs that it has seen. */
function rule({ onCurrent, onTarget, ...later }) {
  const evidence = { target: TARGET_NODE, allowIncomplete: false, onCurrent, onTarget };
  for (;;) {
    const ruling = judge(evidence);
    if (!('needs' in ruling)) return { ...ruling, ...evidence };
    assert.equal(evidence[ruling.needs], undefined);
    evidence[ruling.needs] = later[ruling.needs];
  }
}

const rulings = fc
  .sample(
    fc.record({
      onCurrent: runsOnCurrent,
      onTarget: runsOnTarget,
      onCurrentAgain: runsOnCurrent,
      onTargetAgain: runsOnTarget,
    }),
    {
      numRuns: 2000,
      seed: 36,
    },
  )
  .map(rule);

function withVerdict(wanted) {
  const found = rulings.filter(({ verdict }) => verdict === wanted);
  assert.ok(found.length > 20);
  return found;
}

describe('the verdict, on generated runs,', () => {
  it('passes only if every program ran on the target, in a complete run without a new crash', () => {
    for (const { onCurrent, onTarget } of withVerdict('passes')) {
      assert.deepEqual([onTarget.code, onTarget.versions, onTarget.report.incomplete], [0, [TARGET_NODE.version], []]);
      assert.ok(!crashOf(onTarget) || crashOf(onCurrent));
    }
  });

  it('fails only if a program ran on the target, and the command failed there twice', () => {
    for (const { onTarget, onTargetAgain } of withVerdict('fails')) {
      for (const run of [onTarget, onTargetAgain]) {
        assert.ok(run.versions.includes(TARGET_NODE.version) && !run.failedEngineCheck);
        assert.ok(run.code !== 0 || crashOf(run));
      }
    }
  });

  it('names no failure that the current Node has too', () => {
    for (const { failures, onCurrent, onCurrentAgain } of withVerdict('fails'))
      for (const { message } of failures) assert.ok(![crashOf(onCurrent), crashOf(onCurrentAgain)].includes(message));
  });

  it('gives a reason for each unknown, which names the setting after a refusal', () => {
    for (const { reason, onTarget } of withVerdict('unknown'))
      assert.match(reason, onTarget.failedEngineCheck ? /because of engines\.node/ : /\w/);
  });
});

it('a child that dies only on the target fails the upgrade, although the command exits with 0', () => {
  const [onCurrent, onTarget] = [
    observation({ ranOn: [CURRENT] }),
    observation({ ranOn: [TARGET_NODE.version], crash: 2 }),
  ];
  const { verdict, failures } = rule({ onCurrent, onTarget, onCurrentAgain: onCurrent, onTargetAgain: onTarget });
  assert.deepEqual([verdict, failures.map(({ blame }) => blame.lineno)], ['fails', [2]]);
});
