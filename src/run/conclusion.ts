import { writeStderr } from '../base/runtime/output.js';
import { plural } from '../base/text/plural.js';
import { isRefusal } from '../base/text/refusal.js';
import { isAboutLeakedFile } from '../core/warning/kind.js';
import { sourceNames } from '../settings/optional-sources.js';
import { isEnforcing, type Settings, writesBaseline } from '../settings/read-settings.js';
import { applyGatesOfRun, entriesWithout } from './audit-views.js';
import { ignoreRules } from './collector.js';
import { gateOptions } from './gates/gate.js';
import { hasStderrOfRun } from './own-stderr.js';
import type { RunEnding } from './owned-run.js';
import type { Entry, Report } from './report/entry.js';
import { serializeReport } from './report/files/report-file.js';
import { rootInRepository } from './report/files/shards.js';
import { writeAtomically } from './report/files/write-file.js';
import { headline } from './report/formats/headline.js';
import { formatRemarks, formatSummary, lookFor } from './report/formats/text.js';
import { groupKey } from './report/identity.js';
import type { Remark } from './report/judgement.js';
import { visibleGroups } from './report/tally.js';
import type { RunResults } from './run-results.js';
import { SpoolWriter } from './spool/spool-writer.js';
import { describeTaskCaches, turnsOffTaskCaches } from './task-caches.js';

const NO_TEST_OWNED =
  "A test runner's adapter is set up, but never got to own a test. If tests ran, they had no marks and no summary by test: set the adapter up in each project.";

const OFFER_TO_TRACE = 'to see which lines made what has leaked, use --trace-resources or TSWARN_TRACE_RESOURCES=1.';

/** Judges what a run saw, prints the result and writes its files. Returns whether all is well. */
export function concludeRun(results: RunResults, settings: Settings, ending: RunEnding): boolean {
  const { facts } = results;
  const hasAdapter = facts.has('has adapter');
  const isIdle = hasIdleRunner(results);
  const report = { ...reportOf(results, settings, ending), ...ending.additions };

  const refusals: string[] = [];
  const { report: path, root } = settings;
  if (path !== undefined && !ending.isReportToCome)
    keepingRefusal(refusals, () => writeAtomically(path, serializeReport(report), 'report'));
  const gates = { ...gateOptions(settings, ending.commandTo), ...(isIdle && { unusedFilters: undefined }) };
  const judgement = keepingRefusal(refusals, () => applyGatesOfRun(report, results.tally, settings, gates));
  const { groups = visibleGroups(report.entries), notices = [], remarks = [] } = judgement ?? {};

  const wantsSummary = settings.summary ?? (hasAdapter || facts.has('wants summary'));
  const hasSummary =
    wantsSummary && (ending.present !== undefined || ending.isVerbose || !leavesSummaryToOuterRun(settings));
  const look = lookFor(2, ending.isVerbose);
  const list = (all: Entry[]): string =>
    ending.present?.(all, { report, look, processes: results.processes.watched }) ??
    formatSummary([{ groups: all }], root, look);
  // Without a summary warnings are printed as they happen, but nothing has printed what only a probe saw.
  const unprinted = wantsSummary || settings.summary === false ? [] : groups.filter(unprintedIn(report));
  const summary = hasSummary ? list([...groups, ...notices]) : formatSummary([{ groups: unprinted }], root, look);
  const { leftAlone, launchers } = results.processes;
  const ownRemarks = [
    ...(wantsSummary ? [] : notices.filter((notice) => !wasPrinted(notice, report)).map(headline)),
    ...(leftAlone > 0 && (isEnforcing(settings) || (hasSummary && ending.countsProcesses))
      ? [describeLeftAlone(leftAlone)]
      : []),
    ...(hasSummary && groups.some(isUntracedLeak) ? [OFFER_TO_TRACE] : []),
    ...(turnsOffTaskCaches(settings) ? describeTaskCaches(launchers) : []),
    ...(isIdle && ending.hasSucceeded ? [NO_TEST_OWNED] : []),
  ].map((text) => ({ isFailure: false, text }));
  const count = hasSummary && ending.countsProcesses && !ending.present ? [describeWatch(results, report)] : [];
  writeStderr(
    `${summary && `\n${summary}`}${formatRemarks([...ownRemarks, ...remarks], look)}${refusals.join('')}${formatRemarks(count, look)}${ending.lastWord?.(report) ?? ''}`,
  );
  return refusals.length === 0 && !remarks.some((remark) => remark.isFailure);
}

function isUntracedLeak({ name, message = '', detail }: Entry): boolean {
  return (name === 'MaxListenersExceededWarning' || isAboutLeakedFile(message)) && detail === undefined;
}

function unprintedIn({ entries }: Report): (group: Entry) => boolean {
  const keys = new Set(entries.filter(({ outcome }) => outcome === 'collected').map(groupKey));
  return (group) => keys.has(groupKey(group));
}

function wasPrinted({ message }: Entry, { entries }: Report): boolean {
  return entries.some((entry) => entry.outcome === 'shown' && entry.message === message);
}

/** With one root and one stderr, the outer run lists the very same warnings. */
function leavesSummaryToOuterRun({ run, root }: Settings): boolean {
  if (run?.root !== root || !hasStderrOfRun()) return false;
  const writer = new SpoolWriter(run.folder);
  writer.take({ fact: 'wants summary' });
  return writer.isReachable;
}

/** A runner that only listed its tests or showed its config has seen nothing to judge by. */
function hasIdleRunner({ facts }: RunResults): boolean {
  return facts.has('has adapter') && !facts.has('ran tests');
}

export function reportOf(
  results: RunResults,
  settings: Settings,
  ending: Pick<RunEnding, 'hasSucceeded' | 'escapes'>,
): Report {
  const { tally, usedRules, marks, failures, causes, processes, facts } = results;
  const isWhole =
    ending.hasSucceeded && !facts.has('cut short') && !(hasIdleRunner(results) && writesBaseline(settings));
  const own = ignoreRules(settings.rules).filter((rule) => rule.outerRoot === undefined || rule.isOwnToo);
  // When notes are missing, so are the check-ins among them.
  const absences = processes.takeCauses();
  if (causes.size === 0) for (const cause of absences) causes.add(cause);
  const incomplete = [...causes].sort();
  const extras = (!settings.isAudit && settings.extras?.audit?.asked) || settings.extras;
  return {
    root: rootInRepository(settings.root),
    coverage: {
      nodes: [...processes.nodes].sort(),
      sources: sourceNames(extras),
      target: extras?.target,
    },
    entries: entriesWithout('echo', tally.entries()),
    hasReadStderr: ending.escapes !== undefined,
    unusedFilters: [...new Set(own.map(({ text }) => text).filter((text) => !usedRules.has(text)))].sort(),
    unusedMarks: [...marks.keys()].filter((mark) => !marks.get(mark)).sort(),
    usedMarks: [...marks.keys()].filter((mark) => marks.get(mark)).sort(),
    failures: [...failures].sort(),
    incomplete,
    failed: !isWhole || failures.size > 0 || incomplete.length > 0,
  };
}

function describeLeftAlone(count: number): string {
  return `${plural(count, 'child was', 'children were')} left alone, for an environment of its own or TSWARN_DISABLE. No gate covers that.`;
}

function describeWatch({ processes, facts }: RunResults, { entries, failures, incomplete }: Report): Remark {
  const isClean = entries.length + failures.length + incomplete.length === 0 && !facts.has('saw a warning');
  const watched = plural(processes.watched, 'process', 'processes');
  return { isFailure: false, text: `watched ${watched}${isClean ? ', and found no warnings' : ''}.` };
}

/** A report that cannot be written must not cost the summary as well. */
function keepingRefusal<Result>(refusals: string[], action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (!isRefusal(error)) throw error;
    refusals.push(`${error.message}\n`);
    return undefined;
  }
}
