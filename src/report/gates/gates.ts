import { relative } from 'node:path';
import { exists, workingDirectory } from '../../runtime/root.js';
import type { Settings } from '../../settings/read-settings.js';
import { plural } from '../../text/plural.js';
import { quote } from '../../text/printable.js';
import { kindLabel } from '../../warning/kind.js';
import { type Entry, noticeEntry, type Report, totalCount } from '../entry.js';
import { headline } from '../formats/headline.js';
import { MAX_GROUPS, visibleGroups } from '../tally.js';
import { acceptAll, compareWithBaseline, isBeyondBaseline } from './baseline.js';
import { type Accepted, readBaseline, writeBaseline } from './baseline-file.js';

/** Something to tell the user below the summary. */
export interface Finding {
  readonly isFailure: boolean;
  readonly text: string;
  readonly items?: readonly string[];
  readonly advice?: string;
}

export interface Judgement {
  /** What to list: every group, or with a baseline those that it does not cover. */
  readonly groups: readonly Entry[];
  /** Whether those are new to a baseline. */
  readonly areNew: boolean;
  /** tswarn's own warnings about the run. They are listed, but no gate counts them. */
  readonly notices: readonly Entry[];
  readonly findings: readonly Finding[];
}

export interface GateOptions
  extends Pick<Settings, 'root' | 'maxWarnings' | 'baseline' | 'updateBaseline' | 'unusedFilters'> {
  /** How this same run would be told to rewrite the baseline. */
  readonly updateCommand: string;
}

/** Refuses a baseline that cannot be used, before the work that would be wasted. */
export function checkBaseline({ baseline, updateBaseline }: Pick<Settings, 'baseline' | 'updateBaseline'>): void {
  if (baseline !== undefined && (!updateBaseline || exists(baseline))) readBaseline(baseline);
}

export function applyGates(report: Report, options: GateOptions): Judgement {
  const all = visibleGroups(report.entries);
  const { groups, areNew, findings } = baselineGate(all, report, options);
  const gated = options.updateBaseline ? [] : groups;
  return {
    groups,
    areNew,
    notices: unusedFilterNotices(report, options),
    findings: [...policyGate(report), ...findings, ...countGate(gated, options), ...unusedFilterGate(report, options)],
  };
}

function policyGate({ failures }: Report): Finding[] {
  return failures.length === 0 ? [] : [{ isFailure: true, text: 'an error rule fails this run:', items: failures }];
}

function baselineGate(groups: Entry[], report: Report, options: GateOptions): Omit<Judgement, 'notices'> {
  const { baseline, root, updateCommand } = options;
  if (baseline === undefined) return { groups, areNew: false, findings: [] };
  const name = `the baseline ${relative(workingDirectory(), baseline)}`;
  if (options.updateBaseline) {
    checkBaseline(options);
    return { groups, areNew: false, findings: [update(groups, report, baseline, name, root)] };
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

function update(groups: Entry[], report: Report, path: string, name: string, root: string): Finding {
  if (report.failed) {
    return { isFailure: true, text: `${name} was not updated, because the run failed or did not finish.` };
  }
  if (groups.some(isBeyondBaseline)) {
    const text = `${name} was not updated, because the run has more than ${MAX_GROUPS} groups of warnings.`;
    return { isFailure: true, text, advice: 'Give the flood a code, or ignore it with a rule.' };
  }
  const accepted = acceptAll(groups, root);
  writeBaseline(path, accepted);
  return { isFailure: false, text: `wrote ${name}, with ${plural(accepted.length, 'entry', 'entries')}.` };
}

function countGate(groups: readonly Entry[], { maxWarnings }: GateOptions): Finding[] {
  // Each folded warning may have been a group of its own, and a gate errs towards failing.
  const count = groups.reduce((sum, group) => sum + (group.folded ? group.count : 1), 0);
  if (maxWarnings === undefined || count <= maxWarnings) return [];
  const text = `${plural(count, 'group')} of warnings, and maxWarnings allows ${maxWarnings}.`;
  return [{ isFailure: true, text, advice: 'Fix them, ignore them with a rule, or accept them in a baseline.' }];
}

function unusedFilterGate({ unusedFilters: items }: Report, options: GateOptions): Finding[] {
  if (options.unusedFilters !== 'error' || items.length === 0) return [];
  const text = `unusedFilters is "error", and ${plural(items.length, 'rule')} matched nothing:`;
  return [{ isFailure: true, text, items, advice: 'Remove what is no longer needed.' }];
}

function unusedFilterNotices({ unusedFilters }: Report, options: GateOptions): Entry[] {
  if (options.unusedFilters !== 'warn') return [];
  return unusedFilters.map((rule) => noticeEntry(`The rule ${quote(rule)} is unused: it matched nothing.`));
}

function describeStale(accepted: Accepted): string {
  const { file, message, count } = accepted;
  return `${file ?? '(no site)'}: ${kindLabel(accepted)}${message ? `: ${message}` : ''} (${plural(count, 'line')})`;
}
