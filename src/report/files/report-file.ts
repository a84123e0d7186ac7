import { outlookOf } from '../../deprecations/look-up.js';
import type { FileKind } from '../../settings/text-file.js';
import { printableJson } from '../../text/printable.js';
import type { Outcome } from '../../warning/outcome.js';
import { type Entry, type Line, type Report, type Trace, tracesOf, withTraces } from '../entry.js';
import { textMasker } from '../masking.js';
import { mergeEntries } from '../tally.js';
import { type Fields, FORMAT_VERSION, readCoverage, readStoredFile, storeCoverage, storedPath } from './stored-file.js';

const OUTCOMES: readonly Outcome[] = ['shown', 'ignored', 'repeated', 'recorded', 'collected', 'thrown'];

const REPORT: FileKind = {
  noun: 'report',
  maxMegabytes: 256,
  whenMissing: 'Check the path. A run writes its report with --report or TSWARN_REPORT.',
  whenDamaged: 'Write it again, with --report or TSWARN_REPORT.',
};

export function serializeReport(report: Report): string {
  const { root, coverage, entries, unusedFilters, failures, incomplete, failed, hasReadStderr } = report;
  const content = {
    version: FORMAT_VERSION,
    root,
    ...storeCoverage(coverage),
    readStderr: hasReadStderr || undefined,
    warnings: entries.map(storeEntry),
    unusedFilters,
    unusedMarks: unlessEmpty(report.unusedMarks),
    usedMarks: unlessEmpty(report.usedMarks),
    failures: unlessEmpty(failures),
    incomplete: unlessEmpty(incomplete),
    failed: failed || undefined,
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
    entries: version < FORMAT_VERSION ? entries.map(fromOlderVersion) : entries,
    hasReadStderr: file.isSet('readStderr'),
    unusedFilters: file.texts('unusedFilters'),
    unusedMarks: file.texts('unusedMarks'),
    usedMarks: file.texts('usedMarks'),
    failures: file.texts('failures'),
    incomplete: file.texts('incomplete'),
    failed: file.isSet('failed'),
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
  };
}

function unlessEmpty(texts: readonly string[] | undefined): readonly string[] | undefined {
  return texts?.length ? texts : undefined;
}

function storeEntry(entry: Entry): object {
  const { name, code, message, stableMessage, detail, filename, lineno, packageVersion, blame, outcome, count } = entry;
  const testCounts = entry.owners.map(([, times]) => times);
  const isImplied = testCounts.every((times) => times === impliedCount(testCounts.length, count));
  return {
    ...{ name, code, message, stableMessage, detail, filename, lineno, package: entry.package, packageVersion },
    blame: blame && { filename: blame.filename, lineno: blame.lineno, package: blame.package },
    ...outlookOf(code),
    ...{ caller: entry.caller, via: entry.via, onLoad: entry.onLoad, unwatched: entry.unwatched },
    ...{ outcome, count, gated: entry.gated, folded: entry.folded },
    tests: testCounts.length > 0 ? entry.owners.map(([title]) => title) : undefined,
    testCounts: isImplied ? undefined : testCounts,
    traces: entry.traces?.map(({ text, lines, stackless }) => ({
      text,
      lines: lines.map(({ filename, lineno }) => `${filename}:${lineno}`),
      stackless,
    })),
  };
}

function restoreEntry(fields: Fields): Entry {
  const blame = fields.has('blame') ? fields.object('blame') : undefined;
  const filename = fields.optionalText('filename');
  const count = fields.count('count');
  const [tests, testCounts] = [fields.texts('tests'), fields.counts('testCounts')];
  return {
    name: fields.text('name'),
    code: fields.optionalText('code'),
    message: fields.optionalText('message'),
    stableMessage: fields.optionalText('stableMessage'),
    detail: fields.optionalText('detail'),
    filename: filename && storedPath(filename),
    lineno: fields.has('lineno') ? fields.count('lineno') : undefined,
    package: fields.optionalText('package'),
    packageVersion: fields.optionalText('packageVersion'),
    blame: blame && { ...restoreLine(blame), package: blame.optionalText('package') },
    caller: fields.has('caller') ? restoreLine(fields.object('caller')) : undefined,
    via: fields.has('via') ? fields.texts('via') : undefined,
    onLoad: fields.isSet('onLoad') || undefined,
    unwatched: fields.isSet('unwatched') || undefined,
    gated: fields.isSet('gated') || undefined,
    traces: restoreTraces(fields),
    outcome: fields.read('outcome', `one of ${OUTCOMES.join(', ')}`, (value) => OUTCOMES.includes(value as Outcome)),
    count,
    folded: fields.isSet('folded') || undefined,
    owners: tests.map((title, index) => [title, testCounts[index] ?? impliedCount(tests.length, count)]),
  };
}

function restoreLine(fields: Fields): Line {
  return { filename: storedPath(fields.text('filename')), lineno: fields.count('lineno') };
}

function restoreTraces(fields: Fields): Trace[] | undefined {
  // Version 2 stored the blame and the text of version 1 instead.
  if (fields.has('version1')) {
    const blame = fields.has('blame') ? [restoreLine(fields.object('blame'))] : [];
    return fields.objects('version1').map((alias) => ({
      text: alias.optionalText('text'),
      lines: [...blame, ...(alias.has('filename') ? [restoreLine(alias)] : [])],
      stackless: !alias.has('filename') || undefined,
    }));
  }
  if (!fields.has('traces')) return undefined;
  return fields.objects('traces').map((trace) => ({
    text: trace.optionalText('text'),
    lines: trace.texts('lines').map((line) => ({
      filename: storedPath(line.slice(0, line.lastIndexOf(':'))),
      lineno: Number(line.slice(line.lastIndexOf(':') + 1)) || 0,
    })),
    stackless: trace.isSet('stackless') || undefined,
  }));
}

const maskAgain = textMasker(undefined);

/** Masks an older report's entry as today's are, and keeps the text that a baseline of its own time knows it by. */
function fromOlderVersion(entry: Entry): Entry {
  const { name, message, stableMessage } = entry;
  // Only its masked text knows which paths were under the root, and what the format of a console call was.
  const text = stableMessage?.includes('./') || name.startsWith('Console') ? (stableMessage ?? message) : message;
  const masked = text && maskAgain(text);
  return withTraces({ ...entry, stableMessage: masked === message ? undefined : masked }, tracesOf(entry));
}

/** What each test caused when the file does not say: a lone test all of them, else one each. */
function impliedCount(tests: number, count: number): number {
  return tests === 1 ? count : 1;
}
