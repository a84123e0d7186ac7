import { relative } from 'node:path';
import { exists, workingDirectory } from '../../base/runtime/root.js';
import { plural } from '../../base/text/plural.js';
import { isNodeCode, kindLabel } from '../../core/warning/kind.js';
import type { Settings } from '../../settings/read-settings.js';
import { type Entry, type Report, totalCount } from '../report/entry.js';
import { firstLine, headline } from '../report/formats/headline.js';
import type { Judgement, Remark } from '../report/judgement.js';
import { MAX_GROUPS } from '../report/tally.js';
import { acceptAll, type Comparison, compareWithBaseline, isBeyondBaseline } from './baseline-comparison.js';
import {
  type Accepted,
  BASELINE,
  type Baseline,
  mergeAccepted,
  readBaseline,
  readBaselineToReplace,
  writeBaseline,
} from './baseline-file.js';
import type { GateOptions } from './gate.js';
import { couldHaveSeen, describeDifference } from './run-coverage.js';
import { suggestWildcard } from './wildcards.js';

const MAX_SUGGESTIONS = 100;
const NOT_WHOLE = 'because the run failed, did not finish or is incomplete.';

/** Fails on the groups that the baseline does not accept, and updates or prunes it on request. */
export function baselineGate(report: Report, options: GateOptions, { groups }: Judgement): Partial<Judgement> {
  const { baseline: path, root, commandTo } = options;
  if (path === undefined) return {};
  const name = `the baseline ${relative(workingDirectory(), path)}`;
  const baseline = checkBaseline(options);
  if (options.updateBaseline || baseline === undefined)
    return { remarks: update(groups, report, baseline, { path, name, root }) };

  const { fresh, excess, isAmbiguous, stale, foldsLines } = compareWithBaseline(groups, baseline, root);
  const remarks: Remark[] = [];
  const acceptedCount = totalCount(groups) - totalCount(fresh);
  if (acceptedCount > 0)
    remarks.push({ isFailure: false, text: `${name} accepts ${plural(acceptedCount, 'warning')}.` });
  const difference = describeDifference(baseline.coverage, report.coverage);
  if (difference !== undefined)
    remarks.push({ isFailure: false, text: `${name} ${difference}, so they may see different warnings.` });

  if (foldsLines) {
    const text = `${name} is from an older tswarn, and takes several lines for one, so a new one among them would pass.`;
    remarks.push({ isFailure: false, text, advice: `To tell them apart: ${commandTo('update')}` });
  }

  const onceOnly = baseline.accepted.find(({ code }) => isNodeCode(code));
  if (onceOnly !== undefined && !report.coverage.sources.includes('everyCall')) {
    remarks.push({
      isFailure: false,
      text: `Node gives ${onceOnly.code} once per process, so a second call would pass. --every-call sees each.`,
    });
  }

  const gone = new Map(
    [...stale].filter(
      ([entry]) => !isOutOfView(entry, report) && couldHaveSeen(entry, baseline.coverage, report.coverage),
    ),
  );
  if (options.pruneBaseline) remarks.push(prune(gone, report, baseline, { path, name, root }));
  // A run that broke off may simply not have reached them.
  else if (gone.size > 0 && !report.failed) {
    const text = `${name} has ${plural(gone.size, 'entry that no longer occurs', 'entries that no longer occur')}.`;
    remarks.push({
      isFailure: false,
      text,
      items: describeGone(gone),
      isBrief: true,
      advice: `If this was the whole suite, prune with: ${commandTo('prune')}`,
    });
  }
  if (excess > 0) {
    const text = `${plural(excess, 'new warning')}, not in ${name}${isAmbiguous ? ', among these lines' : ''}:`;
    remarks.push({
      isFailure: true,
      text,
      items: fresh.map(headline),
      groups: fresh,
      advice: fresh.some(({ unwatched }) => unwatched)
        ? `Fix the cause. To accept it, stderr must not be a terminal, where tswarn cannot read it: ${commandTo('update')} 2> tswarn.log`
        : `Fix the cause, or to accept it: ${commandTo('update')}`,
    });
  }
  if (excess > 0) remarks.push(...adviseWildcards(fresh, [...gone.keys()]));
  return { groups: fresh, remarks };
}

/** Reads the baseline, if there is one yet. Called early, it refuses a bad one before the work that would be wasted. */
export function checkBaseline({
  baseline,
  updateBaseline,
}: Pick<Settings, 'baseline' | 'updateBaseline'>): Baseline | undefined {
  if (baseline === undefined) return undefined;
  return !updateBaseline ? readBaseline(baseline) : exists(baseline) ? readBaselineToReplace(baseline) : undefined;
}

interface Target {
  readonly path: string;
  /** As messages call it. */
  readonly name: string;
  readonly root: string;
}

function update(
  groups: readonly Entry[],
  report: Report,
  before: Baseline | undefined,
  { path, name, root }: Target,
): Remark[] {
  if (report.failed) return [{ isFailure: true, text: `${name} was not updated, ${NOT_WHOLE}` }];
  if (groups.some(isBeyondBaseline)) {
    const text = `${name} was not updated, because the run has more than ${MAX_GROUPS} groups of warnings.`;
    return [{ isFailure: true, text, advice: 'Give the flood a code, or ignore it with a rule.' }];
  }
  const kept = before?.accepted.filter((entry) => isOutOfView(entry, report)) ?? [];
  const accepted = mergeAccepted(acceptAll(groups, root, before?.accepted ?? []), kept);
  writeBaseline(
    path,
    { version: BASELINE.version, root: report.root, coverage: report.coverage, accepted },
    before,
    root,
  );

  const { fresh = groups, stale = new Map() } = before === undefined ? {} : compareWithBaseline(groups, before, root);
  const items = [
    ...fresh.map((group) => `added: ${headline(group)}`),
    ...describeGone(new Map([...stale].filter(([entry]) => !kept.includes(entry)))).map((text) => `removed: ${text}`),
  ];
  const text = `wrote ${name}, with ${plural(accepted.length, 'entry', 'entries')}${items.length > 0 ? ':' : '.'}`;
  return [{ isFailure: false, text, items }];
}

function prune(gone: Comparison['stale'], report: Report, baseline: Baseline, { path, name, root }: Target): Remark {
  if (report.failed) return { isFailure: true, text: `${name} was not pruned, ${NOT_WHOLE}` };
  if (gone.size === 0) return { isFailure: false, text: `${name} has nothing to prune.` };
  const accepted = baseline.accepted.map((entry) => gone.get(entry) ?? entry).filter(({ count }) => count > 0);
  writeBaseline(path, { ...baseline, accepted }, baseline, root);
  return { isFailure: false, text: `pruned ${name}:`, items: describeGone(gone).map((text) => `removed: ${text}`) };
}

function isOutOfView({ unwatched }: Accepted, { hasReadStderr }: Report): boolean {
  return unwatched === true && !hasReadStderr;
}

function adviseWildcards(fresh: readonly Entry[], gone: readonly Accepted[]): Remark[] {
  const keys = fresh.slice(0, MAX_SUGGESTIONS).flatMap((group) => suggestWildcard(group, gone) ?? []);
  if (keys.length === 0) return [];
  const text =
    'a new warning differs in one word from an entry that no longer occurs. If that word changes by itself, make the entry:';
  return [{ isFailure: false, text, items: [...new Set(keys.map((key) => JSON.stringify(key)))] }];
}

function describeGone(gone: Comparison['stale']): string[] {
  return [...gone].map(([entry, left]) => {
    const { file = '(no site)', message, count } = entry;
    return `${file}: ${kindLabel(entry)}${message ? `: ${firstLine(message)}` : ''} (${plural(count - left.count, 'line')})`;
  });
}
