import { relative } from 'node:path';
import { exists, workingDirectory } from '../../base/runtime/root.js';
import { plural } from '../../base/text/wording.js';
import { isNodeCode, kindLabel } from '../../core/warning/kind.js';
import type { Settings } from '../../settings/read-settings.js';
import type { GateMessage, Judgement } from '../report/entry.js';
import { coverageOfEachRun, type Entry, type Report, type RunCoverage, totalCount } from '../report/entry.js';
import { firstLine, headline } from '../report/formats/headline.js';
import { moveEntry } from '../report/move-root.js';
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
import { locateBaselineRoot, ofOtherWorkspace } from './baseline-root.js';
import type { GateOptions } from './gates.js';
import { couldHaveSeen, describeDifference } from './run-coverage.js';
import { suggestWildcard } from './wildcards.js';

const MAX_SUGGESTIONS = 100;
const NOT_WHOLE = 'because the run failed, did not finish or is incomplete.';

/** Fails on the groups that the baseline does not accept, and updates or prunes it on request. */
export function baselineGate(report: Report, options: GateOptions, soFar: Judgement): Partial<Judgement> {
  const { baseline: path, commandTo } = options;
  if (path === undefined) return {};
  const name = `the baseline ${relative(workingDirectory(), path)}`;
  const baseline = checkBaseline(options);
  const location = baseline
    ? locateBaselineRoot(baseline, path, report, options.root)
    : { folder: options.root, move: undefined };
  const { folder: root, move } = location;
  // The comparison needs paths relative to the baseline's root, and the output needs the original ones.
  const originalOf = new Map(soFar.groups.map((group) => [move ? moveEntry(group, move) : group, group]));
  const groups = [...originalOf.keys()];
  const isOfOtherWorkspace = ofOtherWorkspace(report, location);
  const file: BaselineFile = {
    path,
    name,
    root,
    commandTo,
    storedRoot: move ? baseline?.root : report.root,
    isOutOfView: (entry) => (entry.unwatched === true && !report.hasReadStderr) || isOfOtherWorkspace(entry),
  };
  if (options.updateBaseline || baseline === undefined) return { gateMessages: update(groups, report, baseline, file) };

  const comparison = compareWithBaseline(groups, baseline, root);
  const runs = coverageOfEachRun(report);
  const couldEachRunSee = (entry: Accepted): boolean =>
    !file.isOutOfView(entry) && runs.every((run) => couldHaveSeen(entry, baseline.coverage, run));
  const gone = new Map([...comparison.stale].filter(([entry]) => couldEachRunSee(entry)));
  const newGroups = comparison.newGroups.map((group) => originalOf.get(group) as Entry);
  const acceptedCount = totalCount(groups) - totalCount(newGroups);
  const isNew = new Set(comparison.newGroups);
  const acceptedGroups = groups.filter((group) => !isNew.has(group));

  const gateMessages = [
    ...(acceptedCount > 0 ? [{ isFailure: false, text: `${name} accepts ${plural(acceptedCount, 'warning')}.` }] : []),
    ...describeOtherCoverage(baseline, runs, file),
    ...describeOlderVersion(baseline, comparison, acceptedGroups, file),
    ...describeOncePerProcess(baseline, runs),
    ...(options.pruneBaseline ? [prune(gone, report, baseline, file)] : offerToPrune(gone, report, file)),
    ...failForNewLines(comparison, newGroups, gone, file),
    ...adviseWildcards(comparison.newGroups, [...gone.keys()]),
  ];
  return { groups: newGroups, gateMessages };
}

/** Reads the baseline, if there is one yet. A run calls this before it starts, to report a damaged file at once. */
export function checkBaseline({
  baseline,
  updateBaseline,
}: Pick<Settings, 'baseline' | 'updateBaseline'>): Baseline | undefined {
  if (baseline === undefined) return undefined;
  return !updateBaseline ? readBaseline(baseline) : exists(baseline) ? readBaselineToReplace(baseline) : undefined;
}

/** The baseline that the gate works on. */
interface BaselineFile extends Pick<GateOptions, 'commandTo'> {
  readonly path: string;
  /** How messages refer to it. */
  readonly name: string;
  /** The directory that its paths are relative to. `storedRoot` is the same, relative to the top of the repository. */
  readonly root: string;
  readonly storedRoot: string | undefined;
  /** Whether this run could not have caused an entry, so that an update or a prune has to keep it. */
  isOutOfView(entry: Accepted): boolean;
}

function describeOtherCoverage(
  { coverage }: Baseline,
  runs: readonly RunCoverage[],
  { name }: BaselineFile,
): GateMessage[] {
  const differences = new Set(runs.flatMap((run) => describeDifference(coverage, run) ?? []));
  return [...differences].map((each) => ({
    isFailure: false,
    text: `${name} ${each}, so they may see different warnings.`,
  }));
}

function describeOlderVersion(
  { version }: Baseline,
  { foldsLines }: Comparison,
  acceptedGroups: readonly Entry[],
  { name, commandTo }: BaselineFile,
): GateMessage[] {
  const gateMessages: GateMessage[] = [];
  if (foldsLines) {
    const text = `${name} is from an older tswarn, which stored several source lines as one entry, so a new warning on a similar line would pass.`;
    gateMessages.push({ isFailure: false, text, advice: `To tell them apart: ${commandTo('update')}` });
  }
  if (version < BASELINE.version && acceptedGroups.some(({ formerMessage }) => formerMessage)) {
    const text = `${name} is from an older tswarn, which stored less of some messages, so a similar new warning would pass.`;
    gateMessages.push({ isFailure: false, text, advice: `To store them in full: ${commandTo('update')}` });
  }
  return gateMessages;
}

function describeOncePerProcess({ accepted }: Baseline, runs: readonly RunCoverage[]): GateMessage[] {
  const code = accepted.find((entry) => isNodeCode(entry.code))?.code;
  if (code === undefined || runs.every(({ sources }) => sources.includes('everyCall'))) return [];
  const text = `Node gives ${code} once per process, so a second call would pass. --every-call sees each.`;
  return [{ isFailure: false, text }];
}

function offerToPrune(gone: Comparison['stale'], { failed }: Report, { name, commandTo }: BaselineFile): GateMessage[] {
  // A run that failed may have ended before it reached those lines.
  if (gone.size === 0 || failed) return [];
  const text = `${name} has ${plural(gone.size, 'entry that no longer occurs', 'entries that no longer occur')}.`;
  const advice = `If this was the whole suite, prune with: ${commandTo('prune')}`;
  return [{ isFailure: false, text, items: describeGone(gone), isBrief: true, advice }];
}

function failForNewLines(
  { newLineCount, isAmbiguous }: Comparison,
  groups: readonly Entry[],
  gone: Comparison['stale'],
  { name, commandTo }: BaselineFile,
): GateMessage[] {
  if (newLineCount === 0) return [];
  const text = `${plural(newLineCount, 'new warning')}, not in ${name}${isAmbiguous ? ', among these lines' : ''}:`;
  // An update after one shard would remove the entries of all the others.
  const condition = gone.size > 0 ? ', if this was the whole suite,' : '';
  const advice = groups.some(({ unwatched }) => unwatched)
    ? `Fix the cause. To accept it, stderr must not be a terminal, where tswarn cannot read it: ${commandTo('update')} 2> tswarn.log`
    : `Fix the cause, or${condition} to accept it: ${commandTo('update')}`;
  return [{ isFailure: true, text, items: groups.map(headline), groups, advice }];
}

function update(
  groups: readonly Entry[],
  report: Report,
  before: Baseline | undefined,
  { path, name, root, storedRoot, isOutOfView }: BaselineFile,
): GateMessage[] {
  if (report.failed) return [{ isFailure: true, text: `${name} was not updated, ${NOT_WHOLE}` }];
  if (groups.some(isBeyondBaseline)) {
    const text = `${name} was not updated, because the run has more than ${MAX_GROUPS} groups of warnings.`;
    return [{ isFailure: true, text, advice: 'Give the warning whose text varies a code, or ignore it with a rule.' }];
  }
  const kept = before?.accepted.filter(isOutOfView) ?? [];
  const accepted = mergeAccepted(acceptAll(groups, root, before?.accepted ?? []), kept);
  writeBaseline(
    path,
    { version: BASELINE.version, root: storedRoot, coverage: report.coverage, accepted },
    before,
    root,
  );

  const { newGroups = groups, stale = new Map() } =
    before === undefined ? {} : compareWithBaseline(groups, before, root);
  const items = [
    ...newGroups.map((group) => `added: ${headline(group)}`),
    ...describeGone(new Map([...stale].filter(([entry]) => !kept.includes(entry)))).map((text) => `removed: ${text}`),
  ];
  const text = `wrote ${name}, with ${plural(accepted.length, 'entry', 'entries')}${items.length > 0 ? ':' : '.'}`;
  return [{ isFailure: false, text, items }];
}

function prune(
  gone: Comparison['stale'],
  report: Report,
  baseline: Baseline,
  { path, name, root }: BaselineFile,
): GateMessage {
  if (report.failed) return { isFailure: true, text: `${name} was not pruned, ${NOT_WHOLE}` };
  if (gone.size === 0) return { isFailure: false, text: `${name} has nothing to prune.` };
  const accepted = baseline.accepted.map((entry) => gone.get(entry) ?? entry).filter(({ count }) => count > 0);
  writeBaseline(path, { ...baseline, accepted }, baseline, root);
  return { isFailure: false, text: `pruned ${name}:`, items: describeGone(gone).map((text) => `removed: ${text}`) };
}

function adviseWildcards(newGroups: readonly Entry[], gone: readonly Accepted[]): GateMessage[] {
  const keys = newGroups.slice(0, MAX_SUGGESTIONS).flatMap((group) => suggestWildcard(group, gone) ?? []);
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
