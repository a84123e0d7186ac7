// Runs a command on today's Node and on the target, and lets the target decide.

import { majorOf } from '../base/deprecations/majors.js';
import { fromRoot } from '../base/packages/paths.js';
import type { WatchedCommand } from '../run/command/command-run.js';
import { interruption } from '../run/command/run-child.js';
import type { Entry } from '../run/report/entry.js';
import type { Failure, Upgrade } from '../run/report/upgrade-outcome.js';
import type { Settings } from '../settings/read-settings.js';
import { newFailures, newWarnings } from './compare.js';
import type { SeenFailure } from './failures.js';
import type { InstalledNode } from './find-node.js';
import { type Observation, observe } from './observe.js';
import { announce } from './progress.js';
import { RemovedApis } from './removed-apis.js';

export interface Comparison {
  readonly upgrade: Upgrade;
  /** The failures of `upgrade`, with their keys. */
  readonly failures: readonly SeenFailure[];
}

type Ruling = Pick<Upgrade, 'verdict' | 'reason' | 'output'> & { readonly failures?: readonly SeenFailure[] };

const INTERRUPTED: Ruling = { verdict: 'unknown', reason: 'It was interrupted.' };

/** `today` is the first run, which has been made already. */
export async function compareWithTarget(
  today: Observation,
  target: InstalledNode,
  settings: Settings,
  command: WatchedCommand,
): Promise<Comparison> {
  const [from = process.versions.node] = today.versions;
  let run: Observation | undefined;
  if (interruption() === undefined) {
    announce(`running on Node ${target.version}`);
    run = await observe(settings, command, { isShown: true, target });
  }
  const runAgain = (): Promise<Observation> => {
    announce(`running once more on Node ${from}, in case the command is flaky or cannot run twice`);
    return observe(settings, command, { isShown: false });
  };
  const ruling =
    run === undefined || interruption()
      ? INTERRUPTED
      : run.code === 0
        ? judgePass(today, run, target, settings)
        : await judgeFailure(today, run, target, runAgain);

  const { failures = [], ...rest } = ruling;
  // A runner may print a failure through the console, which then looks like a warning of its own.
  const isPrintedFailure = ({ name, message = '' }: Entry): boolean =>
    name === 'ConsoleError' && failures.some((failure) => message.includes(failure.message));
  const warnings = run === undefined ? [] : newWarnings(run, today, majorOf(from) ?? 0);
  const upgrade: Upgrade = {
    from,
    to: target.version,
    ...rest,
    failedBefore: (today.code !== 0 && run !== undefined) || undefined,
    failures: failures.map(({ key, isCertain, ...failure }): Failure => failure),
    warnings: warnings.filter((warning) => !isPrintedFailure(warning)),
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
  runAgain: () => Promise<Observation>,
): Promise<Ruling> {
  const elsewhere = ranElsewhere(run, target);
  if (elsewhere !== undefined && !run.versions.includes(target.version))
    return { verdict: 'unknown', reason: elsewhere };

  const removed = new RemovedApis(today, target.major);
  const seen = newFailures(run, [today], removed);
  if (seen.length === 0 && today.code !== 0) {
    return { verdict: 'unknown', reason: "The command fails alike on both. Make it pass on today's Node first." };
  }
  if (seen.length > 0 && seen.every(({ code }) => code !== undefined)) return { verdict: 'fails', failures: seen };

  const again = await runAgain();
  if (interruption()) return { ...INTERRUPTED, failures: seen };
  const failures = newFailures(run, [today, again], removed);
  const isFlaky = today.code === 0 && again.code !== 0;
  if (failures.length === 0 && (isFlaky || today.code !== 0)) {
    return {
      verdict: 'unknown',
      reason: "The command failed there, and then again on today's Node. It is flaky, or cannot run twice.",
    };
  }
  if (failures.length > 0)
    return {
      verdict: 'fails',
      failures,
      ...(failures.every(({ blame, code }) => !blame && !code) && { output: run.tail }),
    };
  return { verdict: 'fails', failures: [onlyExitCode(run)], output: run.tail };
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
