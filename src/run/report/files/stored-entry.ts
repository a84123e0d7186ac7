// An entry as a report's file has it.

import { outlookOf } from '../../../base/deprecations/look-up.js';
import type { Line } from '../../../base/text/line.js';
import type { Outcome } from '../../../core/warning/outcome.js';
import { type Entry, type Trace, tracesOf, withTraces } from '../entry.js';
import { textMasker } from '../masking.js';
import { type Fields, storedPath } from './stored-file.js';

const OUTCOMES: readonly Outcome[] = ['shown', 'ignored', 'repeated', 'recorded', 'collected', 'thrown'];

export function storeEntry(entry: Entry): object {
  const { name, code, message, stableMessage, detail, filename, lineno, packageVersion, blame, outcome, count } = entry;
  const testCounts = entry.owners.map(([, times]) => times);
  const isImplied = testCounts.every((times) => times === impliedCount(testCounts.length, count));
  return {
    ...{ name, code, message, stableMessage, detail, filename, lineno, package: entry.package, packageVersion },
    blame: blame && { filename: blame.filename, lineno: blame.lineno, package: blame.package },
    stableFile: entry.stableFile,
    ...outlookOf(code),
    ...{ caller: entry.caller, via: entry.via, otherWays: entry.otherWays, through: entry.through },
    ...{ onLoad: entry.onLoad, unwatched: entry.unwatched },
    ...{ ofTool: entry.ofTool, advisory: entry.advisory },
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

export function restoreEntry(fields: Fields): Entry {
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
    packageVersion: fields.optionalText('packageVersion'),
    ...restoreBlame(fields),
    otherWays: fields.has('otherWays') ? fields.texts('otherWays') : undefined,
    through: fields.optionalText('through'),
    stableFile: fields.optionalText('stableFile'),
    onLoad: fields.isSet('onLoad') || undefined,
    ofTool: fields.isSet('ofTool') || undefined,
    advisory: fields.isSet('advisory') || undefined,
    unwatched: fields.isSet('unwatched') || undefined,
    gated: fields.isSet('gated') || undefined,
    traces: restoreTraces(fields),
    outcome: fields.oneOf('outcome', OUTCOMES),
    count,
    folded: fields.isSet('folded') || undefined,
    owners: tests.map((title, index) => [title, testCounts[index] ?? impliedCount(tests.length, count)]),
  };
}

/** The fields that say whose line it is, which a failure of an upgrade has too. */
export function restoreBlame(fields: Fields): Pick<Entry, 'package' | 'blame' | 'caller' | 'via'> {
  const blame = fields.has('blame') ? fields.object('blame') : undefined;
  return {
    package: fields.optionalText('package'),
    blame: blame && { ...restoreLine(blame), package: blame.optionalText('package') },
    caller: fields.has('caller') ? restoreLine(fields.object('caller')) : undefined,
    via: fields.has('via') ? fields.texts('via') : undefined,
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
export function fromOlderVersion(entry: Entry): Entry {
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
