// Converts an entry to the form that a report file stores.

import { outlookOf } from '../../../base/deprecations/look-up.js';
import { type Entry, type Trace, tracesOf, withTraces } from '../entry.js';
import { FIELD_NAMES, type FieldName, type FieldValues, fieldValues } from '../entry-fields.js';
import { OUTCOME, readLine } from '../field-types.js';
import { textMasker } from '../masking.js';
import { type Fields, storedPath } from './stored-file.js';

export function storeEntry(entry: Entry): object {
  const { name, code, outcome, count } = entry;
  const testCounts = entry.owners.map(([, times]) => times);
  const isImplied = testCounts.every((times) => times === impliedCount(testCounts.length, count));
  return {
    name,
    code,
    ...fieldValues(FIELD_NAMES, (field) => entry[field]),
    ...outlookOf(code),
    outcome,
    count,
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
  const count = fields.count('count');
  const [tests, testCounts] = [fields.texts('tests'), fields.counts('testCounts')];
  return {
    name: fields.text('name'),
    code: fields.optionalText('code'),
    ...restoreFields(fields, FIELD_NAMES),
    traces: restoreTraces(fields),
    outcome: OUTCOME.read(fields, 'outcome'),
    count,
    owners: tests.map((title, index) => [title, testCounts[index] ?? impliedCount(tests.length, count)]),
  };
}

export function restoreFields<Name extends FieldName>(fields: Fields, names: readonly Name[]): Pick<FieldValues, Name> {
  return fieldValues(names, (name, { type }) => (fields.has(name) ? type.read(fields, name) : undefined));
}

function restoreTraces(fields: Fields): Trace[] | undefined {
  // Version 2 stored the blame and the text of version 1 instead.
  if (fields.has('version1')) {
    const blame = fields.has('blame') ? [readLine(fields.object('blame'))] : [];
    return fields.objects('version1').map((alias) => ({
      text: alias.optionalText('text'),
      lines: [...blame, ...(alias.has('filename') ? [readLine(alias)] : [])],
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

/**
 * Masks an entry from an older report with the current masks, and keeps its old text as a trace for older baselines.
 */
export function fromOlderVersion(entry: Entry): Entry {
  const { name, message, stableMessage } = entry;
  // Start from the masked text if it has information that the message lacks: relative paths, or a console format
  // string.
  const text = stableMessage?.includes('./') || name.startsWith('Console') ? (stableMessage ?? message) : message;
  const masked = text && maskAgain(text);
  return withTraces({ ...entry, stableMessage: masked === message ? undefined : masked }, tracesOf(entry));
}

/** The count for each test if the file has no `testCounts`: all warnings for a single test, and otherwise one each. */
function impliedCount(tests: number, count: number): number {
  return tests === 1 ? count : 1;
}
