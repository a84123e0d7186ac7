// Runs the command on the target, and compares that with its first run on the current Node.

import { majorOf } from '../base/deprecations/deprecation.js';
import { lineLabel } from '../base/text/line.js';
import { interruption } from '../run/command/run-child.js';
import type { Upgrade } from '../run/report/upgrade-outcome.js';
import type { Settings } from '../settings/read-settings.js';
import { caughtErrors, newWarnings } from './compare.js';
import type { SeenFailure } from './failures.js';
import { withoutKey } from './failures.js';
import type { InstalledNode } from './find-node.js';
import type { FirstRun } from './first-run.js';
import { type Observation, observe } from './observe.js';
import { findPins } from './pins/pins.js';
import { announce, withProgress } from './progress.js';
import { RemovedApis } from './removed-apis.js';
import type { SavedInput } from './same-input.js';
import { type Evidence, type Judgement, judge, onlyExitCode } from './verdict.js';

export interface Comparison {
  readonly upgrade: Upgrade;
  /** The failures of `upgrade`, with their keys. */
  readonly failures: readonly SeenFailure[];
}

const INTERRUPTED: Judgement = { verdict: 'unknown', reason: 'It was interrupted.' };
const MAX_ANNOUNCED = 3;
const MIN_READY_MILLISECONDS = 60_000;
const READY_TIME_FACTOR = 5;

export async function compareWithTarget(
  { onCurrent, command, neverLoaded, doubt: doubtOfFirstRun }: FirstRun,
  target: InstalledNode,
  settings: Settings,
  input: SavedInput,
): Promise<Comparison> {
  // A server that never gets ready on the target would otherwise be waited for without end.
  const timeLimit =
    command.until === undefined
      ? undefined
      : Math.max(MIN_READY_MILLISECONDS, READY_TIME_FACTOR * onCurrent.milliseconds);
  const [from = process.versions.node] = onCurrent.versions;
  let run: Observation | undefined;
  if (interruption() === undefined) {
    announce(`running on Node ${target.version}`);
    run = await observe(settings, command, { isShown: true, target, timeLimit });
  }
  const { allowIncomplete } = settings;
  const judgement =
    run === undefined || interruption()
      ? INTERRUPTED
      : await judgeWithReruns({ onCurrent, onTarget: run, target, allowIncomplete }, (node) => {
          announce(
            `running once more on Node ${node?.version ?? from}, in case the command is flaky or cannot run twice`,
          );
          return withProgress('that run', () =>
            observe(settings, command, { isShown: false, target: node, timeLimit }),
          );
        });

  const { failures = [], onBoth = [], ...rest } = judgement;
  const doubt = doubtOfFirstRun ?? input.doubt();
  const caught =
    run && judgement.verdict === 'passes' ? caughtErrors(run, new RemovedApis(onCurrent, target.major)) : [];
  const upgrade: Upgrade = {
    from,
    to: target.version,
    ...rest,
    ...(doubt && { verdict: 'unknown', reason: doubt }),
    failedBefore: (onCurrent.code !== 0 && run !== undefined) || undefined,
    failures: failures.map(withoutKey),
    failuresOnBoth: onBoth.length > 0 ? onBoth.map(withoutKey) : undefined,
    caughtErrors: caught.length > 0 ? caught.map(withoutKey) : undefined,
    neverLoaded: neverLoaded?.length ? neverLoaded : undefined,
    pins: findPins(settings.root, target.major),
    warnings: run === undefined ? [] : newWarnings(run, onCurrent, majorOf(from) ?? 0),
  };
  return { upgrade, failures };
}

/** Judges the evidence, and calls `rerun` whenever another run is needed, on the given Node or else the current one. */
async function judgeWithReruns(
  evidence: Evidence,
  rerun: (target?: InstalledNode) => Promise<Observation>,
): Promise<Judgement> {
  const judgement = judge(evidence);
  if (!('needs' in judgement)) return judgement;
  const { needs, failures } = judgement;
  const { target, onTarget } = evidence;
  if (needs === 'onCurrentAgain') {
    for (const { blame, message } of (failures.length > 0 ? failures : [onlyExitCode(onTarget)]).slice(
      0,
      MAX_ANNOUNCED,
    ))
      announce(`it failed on Node ${target.version}. ${blame ? `${lineLabel(blame)}: ` : ''}${message}`);
  }
  const run = await rerun(needs === 'onCurrentAgain' ? undefined : target);
  return interruption() ? { ...INTERRUPTED, failures } : judgeWithReruns({ ...evidence, [needs]: run }, rerun);
}
