// Computes a trial's result from the runs that were observed. It starts no process: trials.ts does that.

import { newFailures, repeatedIn } from '../compare.js';
import { failuresOf, type SeenFailure } from '../failures.js';
import type { InstalledNode } from '../find-node.js';
import type { Observation } from '../observe.js';
import { RemovedApis } from '../removed-apis.js';
import { onlyExitCode, ranElsewhere, whyNotOnTarget } from '../verdict.js';

/** The most runs on one Node. A third run decides between two that fail in different ways. */
const MAX_RUNS = 3;

export interface TrialEvidence {
  /** The project's own run on the current Node, without any update. */
  readonly original: Observation;
  /** Absent in an audit. */
  readonly target: InstalledNode | undefined;
  readonly allowIncomplete: boolean | undefined;
  readonly timeLimit: number;
  /** The keys of the failures on the target that are already confirmed. */
  readonly confirmed: ReadonlySet<string>;
  readonly onCurrent: readonly Observation[];
  readonly onTarget: readonly Observation[];
}

/** The last run on one Node, with its confirmed failures. */
export interface Settled {
  readonly run: Observation;
  readonly failures: readonly SeenFailure[];
}

export type TrialResult =
  | { readonly needs: 'onCurrent' | 'onTarget' }
  | { readonly doubt: string }
  /** If something new fails on the current Node, the target is not tried. */
  | { readonly onCurrent: Settled; readonly onTarget?: Settled };

const FLAKY = { doubt: 'The command is flaky: three runs in a copy have each failed in another way.' };

export function judgeTrial(evidence: TrialEvidence): TrialResult {
  const { original, target, timeLimit } = evidence;
  const doubt = doubtOf(evidence);
  if (doubt !== undefined) return { doubt: `A run in the copy proves nothing. ${doubt}` };

  const onCurrent = settle(evidence.onCurrent, new Set(), (run) => failuresBeyond(run, original, timeLimit));
  if (onCurrent === undefined) return evidence.onCurrent.length < MAX_RUNS ? { needs: 'onCurrent' } : FLAKY;
  if (target === undefined || onCurrent.failures.length > 0) return { onCurrent };

  const removed = new RemovedApis(onCurrent.run, target.major);
  const onTarget = settle(evidence.onTarget, evidence.confirmed, (run) =>
    failuresBeyond(run, onCurrent.run, timeLimit, removed),
  );
  if (onTarget === undefined) return evidence.onTarget.length < MAX_RUNS ? { needs: 'onTarget' } : FLAKY;
  return { onCurrent, onTarget };
}

function doubtOf({ original, target, onCurrent, onTarget, allowIncomplete }: TrialEvidence): string | undefined {
  const absences = onTarget.map(
    (run) => target && (whyNotOnTarget(run, target, original) ?? ranElsewhere(run, target)),
  );
  const passed = allowIncomplete ? [] : [...onCurrent, ...onTarget].filter(({ code }) => code === 0);
  return absences.find(Boolean) ?? passed.flatMap(({ report }) => report.incomplete)[0];
}

/**
 * A failure is confirmed once it has happened twice, or a removed API explains it. Returns undefined if another run is
 * needed.
 */
function settle(
  runs: readonly Observation[],
  confirmed: ReadonlySet<string>,
  failuresIn: (run: Observation) => SeenFailure[],
): Settled | undefined {
  const [run, ...earlier] = runs.toReversed();
  if (run === undefined) return undefined;
  const all = failuresIn(run);
  const keys = new Set([...confirmed, ...earlier.flatMap(failuresIn).map(({ key }) => key)]);
  const repeated = new Set(earlier.flatMap((each) => repeatedIn(each, all)).map(({ key }) => key));
  const failures = all.filter(({ code, key }) => code !== undefined || keys.has(key) || repeated.has(key));
  const isSettled = failures.length === all.length || (earlier.length > 0 && failures.length > 0);
  return isSettled ? { run, failures } : undefined;
}

/** Returns a run's new failures. An unexplained non-zero exit counts as one, even if the earlier run had that too. */
function failuresBeyond(
  run: Observation,
  before: Observation,
  timeLimit: number,
  removed?: RemovedApis,
): SeenFailure[] {
  const failures = newFailures(run, [before], removed);
  if (run.hasTimedOut)
    return [
      ...failures,
      { message: `It did not end within ${Math.round(timeLimit / 1000)} s.`, isCertain: true, key: 'time limit' },
    ];
  const isAccountedFor = run.code === 0 || (before.code !== 0 && failuresOf(run).some(({ isCertain }) => isCertain));
  return failures.length > 0 || isAccountedFor ? failures : [onlyExitCode(run)];
}
