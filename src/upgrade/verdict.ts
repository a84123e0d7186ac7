// The verdict of an upgrade, as a function of the runs that were observed. It starts no process: upgrade.ts does that.

import { statSync } from 'node:fs';
import { fromRoot, isInside, packageOf } from '../base/packages/paths.js';
import { exists } from '../base/runtime/root.js';
import type { Upgrade } from '../run/report/upgrade-outcome.js';
import { newFailures, repeatedIn } from './compare.js';
import type { SeenFailure } from './failures.js';
import type { InstalledNode } from './find-node.js';
import type { Observation } from './observe.js';
import { RemovedApis } from './removed-apis.js';

export interface Evidence {
  readonly target: InstalledNode;
  readonly allowIncomplete: boolean | undefined;
  readonly onCurrent: Observation;
  readonly onTarget: Observation;
  readonly onCurrentAgain?: Observation;
  readonly onTargetAgain?: Observation;
}

export type Judgement = Pick<Upgrade, 'verdict' | 'reason' | 'output' | 'isOutputNew'> & {
  readonly failures?: readonly SeenFailure[];
  readonly onBoth?: readonly SeenFailure[];
};

/** The run that is needed before there is a verdict, and the failures that it should confirm. */
export interface MissingRun {
  readonly needs: 'onCurrentAgain' | 'onTargetAgain';
  readonly failures: readonly SeenFailure[];
}

export function judge(evidence: Evidence): Judgement | MissingRun {
  const { onCurrent, onTarget, target } = evidence;
  const removed = new RemovedApis(onCurrent, target.major);
  const seen = newFailures(onTarget, [onCurrent], removed);
  const reason = whyNotOnTarget(onTarget, target, onCurrent);
  if (reason !== undefined) return { verdict: 'unknown', reason, failures: seen.filter(({ isCertain }) => isCertain) };
  return onTarget.code === 0 && seen.length === 0 ? judgePass(evidence) : judgeFailure(evidence, seen, removed);
}

function judgePass({ onCurrent, onTarget, target, allowIncomplete }: Evidence): Judgement {
  const elsewhere = ranElsewhere(onTarget, target);
  if (elsewhere !== undefined) return { verdict: 'unknown', reason: elsewhere };
  const [cause] = [onTarget, ...(onCurrent.code === 0 ? [onCurrent] : [])].flatMap(({ report }) => report.incomplete);
  if (cause === undefined || allowIncomplete) return { verdict: 'passes' };
  return { verdict: 'unknown', reason: `The command passed there, but a run is incomplete. ${cause}` };
}

function judgeFailure(evidence: Evidence, seen: readonly SeenFailure[], removed: RemovedApis): Judgement | MissingRun {
  const { onCurrent, onTarget: run, onCurrentAgain, onTargetAgain: again } = evidence;
  if (seen.length === 0 && onCurrent.code !== 0)
    return failsOnBoth(run, 'The command fails in the same way on both Nodes. Make it pass on the current Node first.');
  if (seen.length > 0 && seen.every(({ code }) => code !== undefined)) return { verdict: 'fails', failures: seen };

  if (onCurrentAgain === undefined) return { needs: 'onCurrentAgain', failures: seen };
  const earlier = [onCurrent, onCurrentAgain];
  const once = newFailures(run, earlier, removed);
  if (once.length === 0 && (run.code === 0 || earlier.some(({ code }) => code !== 0)))
    return failsOnBoth(
      run,
      'The command failed there, and then again on the current Node. It is flaky, or cannot run twice.',
    );

  if (again === undefined) return { needs: 'onTargetAgain', failures: once };
  const reason = whyNotOnTarget(again, evidence.target, onCurrent);
  if (reason !== undefined) return { verdict: 'unknown', reason, failures: once };
  const twice = repeatedIn(again, once);
  const second = newFailures(again, earlier, removed);
  const hasPassed = again.code === 0 && second.length === 0;
  // The first run may have died before it printed anything, as when a signal kills it.
  const known = once.length > 0 ? once : second;
  if (hasPassed || (twice.length === 0 && known.some(({ isCertain }) => isCertain))) {
    const then = hasPassed ? 'passed' : 'failed in another way';
    return {
      verdict: 'unknown',
      reason: `The command failed there once, and then ${then}. It is flaky.`,
      failures: known,
    };
  }

  const failures = twice.length > 0 ? twice : [onlyExitCode(run)];
  if (failures.some(({ blame, code }) => blame || code)) return { verdict: 'fails', failures };
  const lines = run.transcript.linesBeyond([onCurrent.transcript, onCurrentAgain.transcript], again.transcript);
  return {
    verdict: 'fails',
    failures,
    ...(lines.length > 0 ? { output: lines, isOutputNew: true } : { output: run.transcript.tail }),
  };
}

function failsOnBoth(run: Observation, reason: string): Judgement {
  const onBoth = newFailures(run, []);
  return { verdict: 'unknown', reason, onBoth, output: onBoth.length > 0 ? undefined : run.transcript.tail };
}

export function onlyExitCode({ code, hasTimedOut }: Observation): SeenFailure {
  const message = hasTimedOut
    ? 'It hung, and was stopped at its time limit.'
    : `Nothing is known but the exit code, ${code}.`;
  return { message, isCertain: true, key: 'exit code' };
}

/** Why a run supports no claim about the target. Undefined if one of the project's programs was started there. */
export function whyNotOnTarget(run: Observation, target: InstalledNode, onCurrent: Observation): string | undefined {
  const check = run.failedEngineCheck;
  if (check !== undefined && check !== onCurrent.failedEngineCheck)
    return `${check.program} does not start the command on Node ${target.major}, most likely because of ${check.setting}, and tswarn could not turn that check off. Allow Node ${target.major} in "${check.field}" of package.json, and try again.`;
  if (onCurrent.code !== 0 && onCurrent.versions.length === 0 && run.versions.length === 0)
    return 'The command fails before it starts any program, on the current Node too. Check the command.';
  const [skipped] = run.code === 0 && ownFilesOf(run).length === 0 ? ownFilesOf(onCurrent) : [];
  if (skipped !== undefined)
    return `The command ran ${fromRoot(skipped, onCurrent.root)} on the current Node, but no file of the project on Node ${target.major}. Check that it still finds your tests there.`;
  if (run.versions.includes(target.version) || (run.code !== 0 && hasCrashedAtStart(run))) return undefined;
  return (
    ranElsewhere(run, target) ??
    `None of the project's programs was seen to run there. ${run.report.incomplete[0] ?? 'If the package manager refused to start, check "engines" and "devEngines" in package.json.'}`
  );
}

/** The project's own scripts, and the files that they required. */
function ownFilesOf({ processes, root }: Observation): string[] {
  return processes
    .flatMap(({ script, ownFiles = [] }) => [script ?? [], ownFiles].flat())
    .filter(
      (file) => isInside(file, root) && packageOf(file, root) === undefined && exists(file) && statSync(file).isFile(),
    );
}

/**
 * Whether a program of the project crashed before it could register, as when Node rejects one of its flags. A task
 * runner installed in the project counts as its program, and a global package manager does not.
 */
function hasCrashedAtStart({ processes, errors, root, versions }: Observation): boolean {
  if (versions.length > 0) return false;
  const crashed = processes.filter(({ crash }) => crash !== undefined);
  return crashed.length > 0
    ? crashed.some(({ script }) => script !== undefined && isInside(script, root))
    : errors.some(({ kind }) => kind === 'crash');
}

/** If a program ran on another Node than the target, returns a message that says so. */
export function ranElsewhere({ processes, root }: Observation, target: InstalledNode): string | undefined {
  const other = processes.find(({ version, isLauncher }) => !isLauncher && version !== target.version);
  return (
    other &&
    `${other.script ? fromRoot(other.script, root) : 'A program'} ran on Node ${other.version} instead. Start it as plain "node": a full path, Volta and pnpm's use-node-version all bypass PATH.`
  );
}
