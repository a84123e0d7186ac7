import { dirname } from 'node:path';
import { manifestIn } from '../../../base/packages/manifest.js';
import { fromRoot, isInside } from '../../../base/packages/paths.js';
import { attempt } from '../../../base/runtime/debug.js';
import { isRecord } from '../../../base/runtime/is-record.js';
import { exists, realPath } from '../../../base/runtime/root.js';
import { printableJson } from '../../../base/text/printable.js';
import { usageError } from '../../../base/text/usage-error.js';
import { fileError, parseJson, readTextFile } from '../../../settings/text-file.js';
import { compareText, type MergedRun, type Report } from '../entry.js';
import { mergeEntries } from '../tally.js';
import { checkOutput, type OutputKind, removeOutput, writeOutput } from './output-file.js';
import { fromOlderVersion, restoreEntry, storeEntry } from './stored-entry.js';
import type { StoredKind } from './stored-file.js';
import { type Fields, fieldsOf, readCoverage, storeCoverage, storedPath } from './stored-file.js';
import { mergeUpgrades, restoreUpdate, restoreUpgrade, storeUpgrade } from './stored-upgrade.js';

/** A report, with the extra fields that its file has. */
export interface StoredReport extends Report {
  readonly version: number;
  /** Absent from the reports of 0.3.0 and earlier. */
  readonly kind: 'run' | 'merge' | undefined;
  /** Outside a repository: the root as a path from the file's directory, and the name in the root's package.json. */
  readonly rootFromFile: string | undefined;
  readonly packageName: string | undefined;
}

const REPORT: StoredKind = {
  version: 3,
  noun: 'report',
  maxMegabytes: 256,
  whenMissing: 'Check the path. A run writes its report with --report or TSWARN_REPORT.',
  whenDamaged: 'Write it again, with --report or TSWARN_REPORT.',
};

const REPORT_OUTPUT: OutputKind = {
  noun: REPORT.noun,
  checkContent(path) {
    const kind = storedKindOf(path);
    // Another process with the same settings may have removed an earlier report just now.
    if (kind === 'report' || !exists(path)) return;
    throw usageError(
      `cannot write the report ${path}`,
      kind === 'baseline' ? 'That file is a baseline.' : 'That file exists, and is not a report that tswarn wrote.',
      kind === 'baseline'
        ? 'To check the run against it, use --baseline.'
        : 'Give the report a name of its own, as in --report report.json, or remove that file.',
    );
  },
};

/** Returns which kind of tswarn's files this is, in any version. Undefined for any other file. */
export function storedKindOf(path: string): 'report' | 'baseline' | undefined {
  return kindOf(attempt(`read ${path}`, () => parseJson(readTextFile(path, REPORT), path, REPORT)));
}

function kindOf(content: unknown): 'report' | 'baseline' | undefined {
  if (!isRecord(content) || !Number.isInteger(content.version)) return undefined;
  if (Array.isArray(content.accepted)) return 'baseline';
  return Array.isArray(content.warnings) && Array.isArray(content.unusedFilters) ? 'report' : undefined;
}

/** Throws a usage error if the path names a file that a report may not replace. */
export function checkReportPath(path: string): void {
  checkOutput(path, REPORT_OUTPUT);
}

/** Removes the previous report before a run starts. Throws as `checkReportPath` does. */
export function removeEarlierReport(path: string | undefined): void {
  if (path !== undefined) removeOutput(path, REPORT_OUTPUT);
}

/** Writes a report. `root` is the directory that its paths are relative to. */
export function writeReport(path: string, report: Report, root: string): void {
  const isInRoot = isInside(path, root) || path.startsWith('/dev/');
  const location = {
    rootFromFile: isInRoot ? undefined : fromRoot(root, realPath(dirname(path))),
    packageName: manifestIn(root)?.name,
  };
  writeOutput(path, serializeReport(report, report.root === undefined ? location : {}), REPORT_OUTPUT);
}

export function serializeReport(report: Report, location: Partial<StoredReport> = {}): string {
  const { root, coverage, entries, unusedFilters, failures, incomplete, failed, hasReadStderr } = report;
  const content = {
    version: REPORT.version,
    kind: report.runs === undefined ? 'run' : 'merge',
    root,
    ...location,
    ...storeCoverage(coverage, REPORT.version),
    runs: report.runs?.map(({ coverage, ...run }) => ({ ...run, ...storeCoverage(coverage, REPORT.version) })),
    readStderr: hasReadStderr || undefined,
    warnings: entries.map(storeEntry),
    unusedFilters,
    usedFilters: report.usedFilters,
    unusedMarks: unlessEmpty(report.unusedMarks),
    usedMarks: unlessEmpty(report.usedMarks),
    failures: unlessEmpty(failures),
    incomplete: unlessEmpty(incomplete),
    failed: failed || undefined,
    upgrade: report.upgrade && storeUpgrade(report.upgrade),
    updates: report.updates,
    searchStopped: report.searchStopped,
  };
  return `${printableJson(content, 2)}\n`;
}

export function readReport(path: string): StoredReport {
  const content = parseJson(readTextFile(path, REPORT), path, REPORT);
  if (kindOf(content) === 'baseline')
    throw fileError(path, REPORT, 'It is a baseline.', 'To check the reports against it, pass it with --baseline.');
  const file = fieldsOf(content, path, REPORT);
  const version = file.count('version');
  const entries = file.objects('warnings').map(restoreEntry);
  return {
    version,
    root: file.has('root') ? storedPath(file.text('root')) : undefined,
    kind: file.has('kind') ? file.oneOf('kind', ['run', 'merge'] as const) : undefined,
    rootFromFile: file.optionalText('rootFromFile'),
    packageName: file.optionalText('packageName'),
    coverage: readCoverage(file),
    runs: file.has('runs') ? file.objects('runs').map(restoreRun) : undefined,
    entries: version < REPORT.version ? entries.map(fromOlderVersion) : entries,
    hasReadStderr: file.isSet('readStderr'),
    unusedFilters: file.texts('unusedFilters'),
    usedFilters: file.has('usedFilters') ? file.texts('usedFilters') : undefined,
    unusedMarks: file.texts('unusedMarks'),
    usedMarks: file.texts('usedMarks'),
    failures: file.texts('failures'),
    incomplete: file.texts('incomplete'),
    failed: file.isSet('failed'),
    upgrade: file.has('upgrade') ? restoreUpgrade(file.object('upgrade')) : undefined,
    updates: file.has('updates') ? file.objects('updates').map(restoreUpdate) : undefined,
    searchStopped: file.optionalText('searchStopped'),
  };
}

function restoreRun(run: Fields): MergedRun {
  return { id: run.text('id'), file: run.text('file'), root: run.text('root'), coverage: readCoverage(run) };
}

/** Merges the reports of shards into one. A rule is unused only if no shard used it. */
export function mergeReports(reports: readonly Report[]): Report {
  const isUsed = (rule: string): boolean =>
    reports.some(({ usedFilters, unusedFilters }) => usedFilters?.includes(rule) ?? !unusedFilters.includes(rule));
  const all = <Item>(pick: (report: Report) => readonly Item[]): Item[] => [...new Set(reports.flatMap(pick))].sort();
  const usedMarks = all((report) => report.usedMarks ?? []);
  return {
    root: reports.find(({ root }) => root !== undefined)?.root,
    coverage: {
      nodes: all(({ coverage }) => coverage.nodes),
      sources: all(({ coverage }) => coverage.sources),
      target: Math.max(0, ...reports.map(({ coverage }) => coverage.target ?? 0)) || undefined,
    },
    runs: reports.flatMap(({ runs = [] }) => runs).sort((a, b) => compareText(a.file + a.id, b.file + b.id)),
    entries: mergeEntries(reports.flatMap((report) => report.entries)),
    hasReadStderr: reports.every((report) => report.hasReadStderr),
    unusedFilters: all(({ unusedFilters }) => unusedFilters).filter((rule) => !isUsed(rule)),
    usedFilters: reports.every(({ usedFilters }) => usedFilters)
      ? all(({ usedFilters = [] }) => usedFilters)
      : undefined,
    unusedMarks: all(({ unusedMarks = [] }) => unusedMarks).filter((mark) => !usedMarks.includes(mark)),
    usedMarks,
    failures: all(({ failures }) => failures),
    incomplete: all(({ incomplete }) => incomplete),
    failed: reports.some((report) => report.failed),
    upgrade: mergeUpgrades(reports.flatMap((report) => report.upgrade ?? [])),
    updates: reports.some(({ updates }) => updates) ? reports.flatMap(({ updates = [] }) => updates) : undefined,
    searchStopped: reports.find(({ searchStopped }) => searchStopped)?.searchStopped,
  };
}

function unlessEmpty(texts: readonly string[] | undefined): readonly string[] | undefined {
  return texts?.length ? texts : undefined;
}
