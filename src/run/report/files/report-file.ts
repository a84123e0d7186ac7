import { printableJson } from '../../../base/text/printable.js';
import type { Report } from '../entry.js';
import { mergeEntries } from '../tally.js';
import { fromOlderVersion, restoreEntry, storeEntry } from './stored-entry.js';
import type { StoredKind } from './stored-file.js';
import { readCoverage, readStoredFile, storeCoverage, storedPath } from './stored-file.js';
import { mergeUpgrades, restoreUpdate, restoreUpgrade, storeUpgrade } from './stored-upgrade.js';

const REPORT: StoredKind = {
  version: 3,
  noun: 'report',
  maxMegabytes: 256,
  whenMissing: 'Check the path. A run writes its report with --report or TSWARN_REPORT.',
  whenDamaged: 'Write it again, with --report or TSWARN_REPORT.',
};

export function serializeReport(report: Report): string {
  const { root, coverage, entries, unusedFilters, failures, incomplete, failed, hasReadStderr } = report;
  const content = {
    version: REPORT.version,
    root,
    ...storeCoverage(coverage, REPORT.version),
    readStderr: hasReadStderr || undefined,
    warnings: entries.map(storeEntry),
    unusedFilters,
    unusedMarks: unlessEmpty(report.unusedMarks),
    usedMarks: unlessEmpty(report.usedMarks),
    failures: unlessEmpty(failures),
    incomplete: unlessEmpty(incomplete),
    failed: failed || undefined,
    upgrade: report.upgrade && storeUpgrade(report.upgrade),
    updates: report.updates,
  };
  return `${printableJson(content, 2)}\n`;
}

export function readReport(path: string): Report & { version: number } {
  const file = readStoredFile(path, REPORT);
  const version = file.count('version');
  const entries = file.objects('warnings').map(restoreEntry);
  return {
    version,
    root: file.has('root') ? storedPath(file.text('root')) : undefined,
    coverage: readCoverage(file),
    entries: version < REPORT.version ? entries.map(fromOlderVersion) : entries,
    hasReadStderr: file.isSet('readStderr'),
    unusedFilters: file.texts('unusedFilters'),
    unusedMarks: file.texts('unusedMarks'),
    usedMarks: file.texts('usedMarks'),
    failures: file.texts('failures'),
    incomplete: file.texts('incomplete'),
    failed: file.isSet('failed'),
    upgrade: file.has('upgrade') ? restoreUpgrade(file.object('upgrade')) : undefined,
    updates: file.has('updates') ? file.objects('updates').map(restoreUpdate) : undefined,
  };
}

/** The report of a whole run from those of its shards. A rule is unused only if no shard used it. */
export function mergeReports(reports: readonly Report[]): Report {
  const unused = reports.map((report) => new Set(report.unusedFilters));
  const all = <Item>(pick: (report: Report) => readonly Item[]): Item[] => [...new Set(reports.flatMap(pick))].sort();
  const usedMarks = all((report) => report.usedMarks ?? []);
  return {
    root: reports.find(({ root }) => root !== undefined)?.root,
    coverage: {
      nodes: all(({ coverage }) => coverage.nodes),
      sources: all(({ coverage }) => coverage.sources),
      target: Math.max(0, ...reports.map(({ coverage }) => coverage.target ?? 0)) || undefined,
    },
    entries: mergeEntries(reports.flatMap((report) => report.entries)),
    hasReadStderr: reports.every((report) => report.hasReadStderr),
    unusedFilters: [...(unused[0] ?? [])].filter((rule) => unused.every((rules) => rules.has(rule))).sort(),
    unusedMarks: all(({ unusedMarks = [] }) => unusedMarks).filter((mark) => !usedMarks.includes(mark)),
    usedMarks,
    failures: all(({ failures }) => failures),
    incomplete: all(({ incomplete }) => incomplete),
    failed: reports.some((report) => report.failed),
    upgrade: mergeUpgrades(reports.flatMap((report) => report.upgrade ?? [])),
    updates: reports.some(({ updates }) => updates) ? reports.flatMap(({ updates = [] }) => updates) : undefined,
  };
}

function unlessEmpty(texts: readonly string[] | undefined): readonly string[] | undefined {
  return texts?.length ? texts : undefined;
}
