// Runs a command on today's Node and on the target, and lets the target decide.

import { majorOf } from '../base/deprecations/majors.js';
import { fromRoot } from '../base/packages/paths.js';
import { lineLabel } from '../base/text/line.js';
import type { WatchedCommand } from '../run/command/command-run.js';
import { interruption } from '../run/command/run-child.js';
import type { Upgrade } from '../run/report/upgrade-outcome.js';
import type { Settings } from '../settings/read-settings.js';
import { newFailures, newWarnings, repeatedIn } from './compare.js';
import type { SeenFailure } from './failures.js';
import { withoutKey } from './failures.js';
import type { InstalledNode } from './find-node.js';
import { type Observation, observe } from './observe.js';
import { findPins } from './pins.js';
import { announce } from './progress.js';
import { RemovedApis } from './removed-apis.js';
import type { SavedInput } from './same-input.js';

export interface Comparison {
  readonly upgrade: Upgrade;
  /** The failures of `upgrade`, with their keys. */
  readonly failures: readonly SeenFailure[];
}

type Ruling = Pick<Upgrade, 'verdict' | 'reason' | 'output' | 'isOutputNew'> & {
  readonly failures?: readonly SeenFailure[];
  readonly onBoth?: readonly SeenFailure[];
};

/** Runs the command once more, out of sight, on this Node or on today's. */
type Rerun = (target?: InstalledNode) => Promise<Observation>;

const INTERRUPTED: Ruling = { verdict: 'unknown', reason: 'It was interrupted.' };
const MAX_ANNOUNCED = 3;

/** `today` is the first run, which has been made already. */
export async function compareWithTarget(
  today: Observation,
  target: InstalledNode,
  settings: Settings,
  command: WatchedCommand,
  input: SavedInput,
): Promise<Comparison> {
  const [from = process.versions.node] = today.versions;
  let run: Observation | undefined;
  if (interruption() === undefined) {
    announce(`running on Node ${target.version}`);
    run = await observe(settings, command, { isShown: true, target });
  }
  const rerun: Rerun = (node) => {
    announce(`running once more on Node ${node?.version ?? from}, in case the command is flaky or cannot run twice`);
    return observe(settings, command, { isShown: false, target: node });
  };
  const ruling =
    run === undefined || interruption()
      ? INTERRUPTED
      : run.code === 0
        ? judgePass(today, run, target, settings)
        : await judgeFailure(today, run, target, rerun);

  const { failures = [], onBoth = [], ...rest } = ruling;
  const doubt = input.doubt();
  const upgrade: Upgrade = {
    from,
    to: target.version,
    ...rest,
    ...(doubt && { verdict: 'unknown', reason: doubt }),
    failedBefore: (today.code !== 0 && run !== undefined) || undefined,
    failures: failures.map(withoutKey),
    failuresOnBoth: onBoth.length > 0 ? onBoth.map(withoutKey) : undefined,
    pins: findPins(settings.root, target.major),
    warnings: run === undefined ? [] : newWarnings(run, today, majorOf(from) ?? 0),
  };
  return { upgrade, failures };
}

function judgePass(today: Observation, run: Observation, target: InstalledNode, { allowIncomplete }: Settings): Ruling {
  const elsewhere = ranElsewhere(run, target);
  if (elsewhere !== undefined) return { verdict: 'unknown', reason: elsewhere };
  const [cause] = [run, ...(today.code === 0 ? [today] : [])].flatMap(({ report }) => report.incomplete);
  if (cause === undefined || (allowIncomplete && run.versions.length > 0)) return { verdict: 'passes' };
  return { verdict: 'unknown', reason: `The command passed there, but a run is incomplete. ${cause}` };
}

async function judgeFailure(
  today: Observation,
  run: Observation,
  target: InstalledNode,
  rerun: Rerun,
): Promise<Ruling> {
  const elsewhere = ranElsewhere(run, target);
  if (elsewhere !== undefined && !run.versions.includes(target.version))
    return { verdict: 'unknown', reason: elsewhere };

  const removed = new RemovedApis(today, target.major);
  const seen = newFailures(run, [today], removed);
  if (seen.length === 0 && today.code !== 0)
    return failsOnBoth(run, "The command fails alike on both. Make it pass on today's Node first.");
  if (seen.length > 0 && seen.every(({ code }) => code !== undefined)) return { verdict: 'fails', failures: seen };

  for (const { blame, message } of (seen.length > 0 ? seen : [onlyExitCode(run)]).slice(0, MAX_ANNOUNCED))
    announce(`it failed on Node ${target.version}. ${blame ? `${lineLabel(blame)}: ` : ''}${message}`);
  const todayAgain = await rerun();
  if (interruption()) return { ...INTERRUPTED, failures: seen };
  const once = newFailures(run, [today, todayAgain], removed);
  if (once.length === 0 && (today.code !== 0 || todayAgain.code !== 0))
    return failsOnBoth(
      run,
      "The command failed there, and then again on today's Node. It is flaky, or cannot run twice.",
    );

  const again = await rerun(target);
  if (interruption()) return { ...INTERRUPTED, failures: once };
  const twice = repeatedIn(again, once);
  if (again.code === 0 || (twice.length === 0 && once.some(({ isCertain }) => isCertain))) {
    const then = again.code === 0 ? 'passed' : 'failed in another way';
    return {
      verdict: 'unknown',
      reason: `The command failed there once, and then ${then}. It is flaky.`,
      failures: once,
    };
  }

  const failures = twice.length > 0 ? twice : [onlyExitCode(run)];
  if (failures.some(({ blame, code }) => blame || code)) return { verdict: 'fails', failures };
  const lines = run.transcript.linesBeyond([today.transcript, todayAgain.transcript], again.transcript);
  return {
    verdict: 'fails',
    failures,
    ...(lines.length > 0 ? { output: lines, isOutputNew: true } : { output: run.transcript.tail }),
  };
}

function failsOnBoth(run: Observation, reason: string): Ruling {
  const onBoth = newFailures(run, []);
  return { verdict: 'unknown', reason, onBoth, output: onBoth.length > 0 ? undefined : run.transcript.tail };
}

export function onlyExitCode({ code }: Observation): SeenFailure {
  return { message: `Nothing is known but the exit code, ${code}.`, isCertain: true, key: 'exit code' };
}

/** Why the run says nothing of the target, if a program ran on another Node. */
export function ranElsewhere({ processes, root }: Observation, target: InstalledNode): string | undefined {
  const other = processes.find(({ version, isLauncher }) => !isLauncher && version !== target.version);
  return (
    other &&
    `${other.script ? fromRoot(other.script, root) : 'A program'} ran on Node ${other.version} instead. Start it as plain "node": a full path, Volta and pnpm's use-node-version all pass over PATH.`
  );
}
