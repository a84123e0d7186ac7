import { relative } from 'node:path';
import type { Entry, Report } from '../report/entry.js';
import { totalCount } from '../report/entry.js';
import { headline } from '../report/formats/headline.js';
import type { Finding, Judgement } from '../report/judgement.js';
import { MAX_GROUPS } from '../report/tally.js';
import { exists, workingDirectory } from '../runtime/root.js';
import type { Settings } from '../settings/read-settings.js';
import { plural } from '../text/plural.js';
import { kindLabel } from '../warning/kind.js';
import { acceptAll, compareWithBaseline, isBeyondBaseline } from './baseline-comparison.js';
import type { Accepted } from './baseline-file.js';
import { readBaseline, writeBaseline } from './baseline-file.js';
import type { GateOptions } from './gate.js';

/** Fails on the groups that the baseline does not accept, or writes the baseline. */
export function baselineGate(report: Report, options: GateOptions, { groups }: Judgement): Partial<Judgement> {
  const { baseline, root, updateCommand } = options;
  if (baseline === undefined) return {};
  const name = `the baseline ${relative(workingDirectory(), baseline)}`;
  if (options.updateBaseline) {
    checkBaseline(options);
    return { findings: [update(groups, report, baseline, name, root)] };
  }

  const { fresh, excess, isAmbiguous, stale } = compareWithBaseline(groups, readBaseline(baseline), root);
  const findings: Finding[] = [];
  const acceptedCount = totalCount(groups) - totalCount(fresh);
  if (acceptedCount > 0) {
    findings.push({ isFailure: false, text: `${name} accepts ${plural(acceptedCount, 'warning')}.` });
  }
  // A run that broke off may simply not have reached them.
  if (stale.length > 0 && !report.failed) {
    const text = `${name} has ${plural(stale.length, 'entry that no longer occurs', 'entries that no longer occur')}:`;
    findings.push({ isFailure: false, text, items: stale.map(describeStale), advice: `To prune: ${updateCommand}` });
  }
  if (excess > 0) {
    const text = `${plural(excess, 'new warning')}, not in ${name}${isAmbiguous ? ', among these lines' : ''}:`;
    const advice = `Fix the cause, or to accept it: ${updateCommand}`;
    findings.push({ isFailure: true, text, items: fresh.map(headline), advice });
  }
  return { groups: fresh, areNew: true, findings };
}

/** Refuses a baseline that cannot be used, before the work that would be wasted. */
export function checkBaseline({ baseline, updateBaseline }: Pick<Settings, 'baseline' | 'updateBaseline'>): void {
  if (baseline !== undefined && (!updateBaseline || exists(baseline))) readBaseline(baseline);
}

function update(groups: readonly Entry[], report: Report, path: string, name: string, root: string): Finding {
  if (report.failed) {
    return {
      isFailure: true,
      text: `${name} was not updated, because the run failed, did not finish or is incomplete.`,
    };
  }
  if (groups.some(isBeyondBaseline)) {
    const text = `${name} was not updated, because the run has more than ${MAX_GROUPS} groups of warnings.`;
    return { isFailure: true, text, advice: 'Give the flood a code, or ignore it with a rule.' };
  }
  const accepted = acceptAll(groups, root);
  writeBaseline(path, accepted);
  return { isFailure: false, text: `wrote ${name}, with ${plural(accepted.length, 'entry', 'entries')}.` };
}

function describeStale(accepted: Accepted): string {
  const { file, message, count } = accepted;
  return `${file ?? '(no site)'}: ${kindLabel(accepted)}${message ? `: ${message}` : ''} (${plural(count, 'line')})`;
}
