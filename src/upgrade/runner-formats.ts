// Recognizes failed tests in the output of test runners, which catch their tests' errors before any hook sees them. A
// misread line usually only makes a description worse, since only exit codes make a pass. But if the command already
// fails on the current Node, these results decide between `fails` and `unknown`.

import { FRAME_LINE } from '../core/warning/stack/stack-text.js';
import { TITLE_SEPARATOR } from '../run/report/entry.js';

const MAX_LISTED = 5000;

/** Marks the line at which a failure's text starts. */
export interface Marker {
  /** Absent for a whole file that failed, and for an error outside any test. */
  readonly test?: string | undefined;
  /** Converts the following lines to the error as Node would print it, and may supply the test's full title. */
  readonly reshape?: (lines: readonly string[]) => { test?: string; lines: readonly string[] };
}

/** Creates a stateful reader for the lines of one stream. */
type Format = () => (line: string) => Marker | undefined;

const mocha: Format = () => {
  let isInList = false;
  return (line) => {
    if (/^ {2}\d+ (failing$|passing)/.test(line)) isInList = line.endsWith('failing');
    const test = isInList ? /^ {2}\d+\) (.*)/.exec(line)?.[1] : undefined;
    return test === undefined ? undefined : { reshape: (lines) => withMochaTitle([test, ...lines]) };
  };
};

/** node:test's spec reporter, the default from Node 23. Only the test's own name is used, since TAP has no more. */
const nodeTest: Format = () => {
  let isInList = false;
  return (line) => {
    if (line === '✖ failing tests:' || line.startsWith('ℹ tests ')) isInList = line[0] === '✖';
    const test = isInList ? /^✖ (?!failing tests:$)(.*?)(?: \([\d.]+m?s\))?$/.exec(line)?.[1] : undefined;
    return test === undefined ? undefined : { test };
  };
};

/** TAP, from node:test, tape and tap. The last two name the assertion, and put its test in the comment above. */
const tap: Format = () => {
  let comment: string | undefined;
  return (line) => {
    comment = /^\s*# (?!time=)(?:Subtest: )?(.+)/.exec(line)?.[1] ?? comment;
    const [, name, time] = /^\s*not ok \d+ (?:- )?(?!.* # (?:TODO|SKIP))(.*?)( # time=.*)?$/s.exec(line) ?? [];
    if (name === undefined) return undefined;
    const [test, above] = [name.replace(/\\([#\\])/g, '$1'), comment];
    // A line with a time is only the summary of a subtest or a file.
    return { reshape: (lines) => (time ? { lines: [] } : fromTap(test, above, lines)) };
  };
};

/** Matches the FAIL line of Vitest and Jest. A project's name may come before the file. */
const FAIL_LINE = /^ ?FAIL +(?! )(.*?)(?: \([\d.]+ m?s\))?$/;

const vitest: Format = () => (line) => {
  const failed = FAIL_LINE.exec(line)?.[1];
  if (failed?.includes(TITLE_SEPARATOR)) return { test: failed };
  return failed?.endsWith(' ]') || /^⎯+ (Uncaught Exception|Unhandled Rejection) ⎯+$/.test(line) ? {} : undefined;
};

const jest: Format = () => {
  let file: string | undefined;
  return (line) => {
    if (/^ ?(FAIL|PASS) /.test(line)) file = FAIL_LINE.exec(line)?.[1];
    const title = file === undefined ? undefined : /^ {2}● (?!Console$)(.*)/.exec(line)?.[1];
    if (title === undefined) return undefined;
    return title === 'Test suite failed to run' ? {} : { test: [file, ...title.split(' › ')].join(TITLE_SEPARATOR) };
  };
};

/**
 * AVA first lists the failed tests, some with extra words after the title. After a divider, it repeats each title with
 * its error.
 */
const ava: Format = () => {
  let failed: string[] = [];
  let isInList = false;
  return (line) => {
    if (/^ {2}(Uncaught exception|Unhandled rejection) in /.test(line)) return { reshape: fromAva };
    if (line === '  ─') [isInList, failed] = [!isInList, isInList ? [] : failed];
    const listed = isInList ? undefined : /^ {2}[✘✖×] (?:\[fail\]: )?(.+)/.exec(line)?.[1];
    if (listed !== undefined && failed.length < MAX_LISTED) failed.push(`  ${listed} `);
    const index = isInList && line !== '' ? failed.findIndex((each) => each.startsWith(`${line} `)) : -1;
    if (index < 0) return undefined;
    failed.splice(index, 1);
    return { test: line.trim().replaceAll(' › ', TITLE_SEPARATOR), reshape: fromAva };
  };
};

export const RUNNER_FORMATS: readonly Format[] = [mocha, nodeTest, tap, vitest, jest, ava];

/** Mocha gives each level of a title a line of its own, and ends the last with a colon. */
function withMochaTitle(all: readonly string[]): { test: string; lines: string[] } {
  const end = all.findIndex((line) => line.endsWith(':')) + 1 || 1;
  const levels = all.slice(0, end).map((line) => line.trim());
  return { test: levels.join(TITLE_SEPARATOR).replace(/:$/, ''), lines: all.slice(end) };
}

/** Parses the YAML block after a `not ok`. Returns no lines for a test that failed only because its subtests did. */
function fromTap(
  name: string,
  above: string | undefined,
  lines: readonly string[],
): { test: string; lines: readonly string[] } {
  if (lines[0]?.trim() !== '---') return { test: name, lines: lines.some(Boolean) ? lines : [name] };
  const indent = lines[1]?.search(/\S/) ?? 0;
  const field = (key: string): string[] => {
    const start = lines.findIndex((line) => line.startsWith(`${key}: `, indent));
    const value = lines[start]?.slice(indent + key.length + 2).replace(/^(['"`])(.*)\1$/, '$2');
    if (value === undefined || !/^[|>]-?$/.test(value)) return value === undefined ? [] : [value];
    const end = lines.findIndex((line, index) => index > start && /\S/.test(line.slice(0, indent + 1)));
    return lines.slice(start + 1, end < 0 ? undefined : end).map((line) => line.trim());
  };
  const frames = field('stack')
    .map((frame) => `at ${frame.replace(/^at /, '')}`)
    .filter((frame) => FRAME_LINE.test(frame));

  if (field('duration_ms').length > 0 || field('error').length > 0) {
    if (/^(subtestsFailed|cancelledByParent)$/.test(field('failureType').join())) return { test: name, lines: [] };
    const [message = '', ...more] = field('error');
    return { test: name, lines: [[...field('name'), message].join(': '), ...more, ...frames] };
  }
  // tap names a caught error by its message, which may differ between two Nodes, so it is left out of the title.
  const isCaught = field('tapCaught').length > 0;
  const test = [above, isCaught && above ? undefined : name].filter(Boolean).join(TITLE_SEPARATOR);
  return { test, lines: [`${isCaught ? (field('type')[0] ?? 'Error') : 'Assertion failed'}: ${name}`, ...frames] };
}

/** Parses AVA's failure text: the test's line, a code frame, a sentence, and the error printed as an object. */
function fromAva(all: readonly string[]): { lines: string[] } {
  const lines = all
    .map((line) => line.trim().replace(/file:\/\/(?!\/)/, ''))
    .filter((line) => !/^(\d+:( |$)|$)/.test(line));
  const place = /:\d+$/.test(lines[0] ?? '') ? [`at ${lines.shift()}:1`] : [];
  const frames = [...lines.filter((line) => FRAME_LINE.test(line)), ...place];
  const [first = '', second = ''] = lines.filter(
    (line) => !/^(Error thrown in|Rejected promise returned by) test/.test(line),
  );
  const [, name] = /^(\w*Error)(?: @\w+)? \{$/.exec(first) ?? [];
  const message = lines
    .join('\n')
    .match(/^message: ['`](.*?)(?:['`],|␊)$/m)?.[1]
    ?.replaceAll("\\'", "'");
  const text = name
    ? `${name}: ${message}`
    : /^\w*Error\b/.test(first)
      ? first
      : `Assertion failed: ${first} ${message ?? second}`;
  return { lines: [text, ...frames] };
}
