import type { FileKind } from '../settings/text-file.js';
import { printableJson } from '../text/printable.js';
import type { Outcome } from '../warning/outcome.js';
import type { Entry, Report } from './entry.js';
import { type Fields, FORMAT_VERSION, readStoredFile, storedPath } from './stored-file.js';
import { mergeEntries } from './tally.js';

const OUTCOMES: readonly Outcome[] = ['shown', 'ignored', 'repeated', 'recorded', 'collected', 'thrown'];

const REPORT: FileKind = {
  noun: 'report',
  maxMegabytes: 256,
  whenMissing: 'Check the path. A run writes its report with --report or TSWARN_REPORT.',
  whenDamaged: 'Write it again, with --report or TSWARN_REPORT.',
};

export function serializeReport({ entries, unusedFilters, failures, incomplete, failed }: Report): string {
  const content = {
    version: FORMAT_VERSION,
    warnings: entries.map(storeEntry),
    unusedFilters,
    failures: failures.length > 0 ? failures : undefined,
    incomplete: incomplete.length > 0 ? incomplete : undefined,
    failed: failed || undefined,
  };
  return `${printableJson(content, 2)}\n`;
}

export function readReport(path: string): Report {
  const file = readStoredFile(path, REPORT);
  return {
    entries: file.objects('warnings').map(restoreEntry),
    unusedFilters: file.texts('unusedFilters'),
    failures: file.texts('failures'),
    incomplete: file.texts('incomplete'),
    failed: isSet(file, 'failed'),
  };
}

/** The report of a whole run from those of its shards. A rule is unused only if no shard used it. */
export function mergeReports(reports: readonly Report[]): Report {
  const unused = reports.map((report) => new Set(report.unusedFilters));
  return {
    entries: mergeEntries(reports.flatMap((report) => report.entries)),
    unusedFilters: [...(unused[0] ?? [])].filter((rule) => unused.every((rules) => rules.has(rule))).sort(),
    failures: [...new Set(reports.flatMap((report) => report.failures))].sort(),
    incomplete: [...new Set(reports.flatMap((report) => report.incomplete))].sort(),
    failed: reports.some((report) => report.failed),
  };
}

function storeEntry(entry: Entry): object {
  const { name, code, message, stableMessage, detail, filename, lineno, packageVersion, blame, outcome, count } = entry;
  const testCounts = entry.owners.map(([, times]) => times);
  const isImplied = testCounts.every((times) => times === impliedCount(testCounts.length, count));
  return {
    ...{ name, code, message, stableMessage, detail, filename, lineno, package: entry.package, packageVersion },
    blame: blame && { filename: blame.filename, lineno: blame.lineno, package: blame.package },
    ...{ outcome, count, folded: entry.folded },
    tests: testCounts.length > 0 ? entry.owners.map(([title]) => title) : undefined,
    testCounts: isImplied ? undefined : testCounts,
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
    blame: blame && {
      filename: storedPath(blame.text('filename')),
      lineno: blame.count('lineno'),
      package: blame.optionalText('package'),
    },
    outcome: fields.read('outcome', `one of ${OUTCOMES.join(', ')}`, (value) => OUTCOMES.includes(value as Outcome)),
    count,
    folded: isSet(fields, 'folded') || undefined,
    owners: tests.map((title, index) => [title, testCounts[index] ?? impliedCount(tests.length, count)]),
  };
}

/** What each test caused when the file does not say: a lone test all of them, else one each. */
function impliedCount(tests: number, count: number): number {
  return tests === 1 ? count : 1;
}

function isSet(fields: Fields, key: string): boolean {
  return fields.has(key) && fields.read(key, 'true or false', (value) => typeof value === 'boolean');
}
