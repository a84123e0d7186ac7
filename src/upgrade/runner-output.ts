// How test runners mark a failed test in their output. A runner catches its tests' errors, so no hook sees them.
// Where this misreads a line, a failure has a poorer description. Only exit codes make a pass, but for a command
// that already fails today, what is read here decides between `fails` and `unknown`.
import { TITLE_SEPARATOR } from '../run/report/entry.js';

/** The start of a failure's text. */
export interface Marker {
  /** Absent for a whole file that failed, and for an error outside any test. */
  readonly test?: string | undefined;
  readonly format?: 'tap' | 'mocha';
}

/** Reads the lines of one stream, with what the earlier ones have said. */
export class RunnerOutput {
  #list: 'mocha' | 'node:test' | undefined;
  #file: string | undefined;

  markerIn(line: string): Marker | undefined {
    if (/^ {2}\d+ failing$/.test(line)) this.#list = 'mocha';
    else if (line === '✖ failing tests:') this.#list = 'node:test';
    else if (/^ {2}\d+ passing|^ℹ tests \d/.test(line)) this.#list = undefined;
    else return this.#ofMocha(line) ?? this.#ofNodeTest(line) ?? this.#ofJestOrVitest(line);
    return undefined;
  }

  #ofMocha(line: string): Marker | undefined {
    const test = this.#list === 'mocha' ? /^ {2}\d+\) (.*)/.exec(line)?.[1] : undefined;
    return test === undefined ? undefined : { test, format: 'mocha' };
  }

  /** It prints TAP to a file on Node 20 and 22, and a list later. Only the test's own name is in both. */
  #ofNodeTest(line: string): Marker | undefined {
    const inTap = /^\s*not ok \d+ (?:- )?(?!.* # (?:TODO|SKIP))(.*)/.exec(line)?.[1];
    if (inTap !== undefined) return { test: inTap.replace(/\\([#\\])/g, '$1'), format: 'tap' };
    const test = this.#list === 'node:test' ? /^✖ (.*?)(?: \([\d.]+m?s\))?$/.exec(line)?.[1] : undefined;
    return test === undefined ? undefined : { test };
  }

  #ofJestOrVitest(line: string): Marker | undefined {
    const failed = /^ ?FAIL +(?:\|[^|]+\| +)?(.*?)(?: \([\d.]+ m?s\))?$/.exec(line)?.[1];
    if (failed?.includes(TITLE_SEPARATOR)) return { test: failed };
    if (failed?.endsWith(' ]') || /^⎯+ (Uncaught Exception|Unhandled Rejection) ⎯+$/.test(line)) return {};
    this.#file = failed ?? (/^ ?PASS /.test(line) ? undefined : this.#file);

    const title = this.#file === undefined ? undefined : /^ {2}● (?!Console$)(.*)/.exec(line)?.[1];
    if (title === undefined) return undefined;
    return title === 'Test suite failed to run'
      ? {}
      : { test: [this.#file, ...title.split(' › ')].join(TITLE_SEPARATOR) };
  }
}

/** Mocha gives each level of a title a line of its own, and ends the last with a colon. */
export function withMochaTitle(first: string, lines: readonly string[]): [test: string, lines: string[]] {
  const all = [first, ...lines];
  const end = all.findIndex((line) => line.endsWith(':')) + 1 || 1;
  const levels = all.slice(0, end).map((line) => line.trim());
  return [levels.join(TITLE_SEPARATOR).replace(/:$/, ''), all.slice(end)];
}

/** The YAML below a `not ok`, as Node would print that error. Empty for a test that only failed through others. */
export function fromTap(lines: readonly string[]): readonly string[] {
  if (lines[0]?.trim() !== '---') return lines;
  const indent = lines[0].indexOf('-');
  const field = (key: string): string[] => {
    const start = lines.findIndex((line) => line.startsWith(`${key}: `, indent));
    const value = lines[start]?.slice(indent + key.length + 2).replace(/^(['"`])(.*)\1$/, '$2');
    if (value !== '|-') return value === undefined ? [] : [value];
    const end = lines.findIndex((line, index) => index > start && /\S/.test(line.charAt(indent)));
    return lines.slice(start + 1, end < 0 ? undefined : end).map((line) => line.trim());
  };
  if (/^(subtestsFailed|cancelledByParent)$/.test(field('failureType').join())) return [];
  const [message = '', ...more] = field('error');
  const name = field('name').map((each) => `${each}: `);
  return [`${name}${message}`, ...more, ...field('stack').map((frame) => `at ${frame.replace(/^at /, '')}`)];
}
