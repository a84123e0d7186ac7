// Finds the errors in a command's output as it streams in: crashes, failed tests and logged errors. `tswarn upgrade`
// compares those on the current Node with those on the target.

import { FRAME_LINE } from '../core/warning/stack/stack-text.js';
import { ERROR_LINE, HEADER_LINE, type PrintedError, parsePrintedError } from './printed-error.js';
import { type Marker, RUNNER_FORMATS } from './runner-formats.js';

const MAX_LINES_OF_ERROR = 300;
const MAX_LINE_LENGTH = 2000;
/**
 * The limit for each kind. Beyond it, the oldest logged errors are dropped, and further crashes and test failures are
 * ignored.
 */
const MAX_ERRORS = 1000;
const MAX_TESTS_OF_ERROR = 5000;
const MAX_STREAMS = 100;

/** What turbo, concurrently, npm-run-all, Yarn and pnpm put before each line of a task. */
const PREFIX = /^(?:(?!node:|file:)[@\w/.-]+:[\w:-]+:|\[[@\w/:.-]+ *\]:?|[\w.-]+\/[\w./-]+ [\w:-]+:)(?: |$)/;
/** Matches pnpm's announcement of a task, after which it prefixes the task's lines with, say, `api test: `. */
const TASK = /^([\w./@ -]+ [\w:-]+)\$ /;
/** node:test turns a test's stderr into comments of TAP. */
const COMMENT = /^#(?: |$)/;
const REFUSED_FLAG = /node(?:\.exe)?: (bad option: .*|\S+ is not allowed in NODE_OPTIONS|\S+ is an invalid negation.*)/;
/** Matches a line that cannot belong to the stack trace before it. */
const AFTER_ERROR = /^(?:[^\s}\]]| ?(?:FAIL|PASS) |\s+(?:console\.\w+|\.\.\.)$|\s+[✔✓]|\s*(?:not )?ok \d)/;

/** Finds the errors in a command's output, in bounded memory. */
export class ErrorReader {
  readonly #streams = new Map<string, Stream>();
  readonly #tasks = new Set<string>();
  readonly #certain = new Map<string, PrintedError>();
  readonly #logged = new Map<string, PrintedError>();

  /** Reads one line. `source` names its stream, since lines from stdout and stderr may be interleaved. */
  read(source: string, whole: string): void {
    const task = TASK.exec(whole)?.[1];
    if (task !== undefined && this.#tasks.size < MAX_STREAMS) this.#tasks.add(`${task}:`);
    const announced = [...this.#tasks].find((each) => whole === each || whole.startsWith(`${each} `));
    const prefix = announced ?? PREFIX.exec(whole)?.[0].trimEnd() ?? '';
    const line = whole.slice(prefix ? prefix.length + 1 : 0, MAX_LINE_LENGTH).trimEnd();
    this.#streamOf(source, prefix).read(line);
    if (COMMENT.test(line)) this.#streamOf(source, `${prefix}#`).read(line.slice(2).replace(/\\([#\\])/g, '$1'));
  }

  /** Adds an uncaught error from the crash reporter. */
  readCrash(text: string): void {
    const lines = text.split('\n').slice(0, MAX_LINES_OF_ERROR);
    const error = parsePrintedError('crash', lines, []);
    // Skip a thrown value that is not an error. It has no line here, but Node prints one, which is read from the
    // output.
    if (error !== undefined && lines.some((line) => ERROR_LINE.test(line) || FRAME_LINE.test(line))) this.#keep(error);
  }

  end(): PrintedError[] {
    for (const stream of this.#streams.values()) stream.close();
    return [...this.#certain.values(), ...this.#logged.values()];
  }

  #streamOf(source: string, prefix: string): Stream {
    const name = source + (this.#streams.size < MAX_STREAMS || this.#streams.has(source + prefix) ? prefix : '');
    const stream = this.#streams.get(name) ?? new Stream((error) => this.#keep(error));
    this.#streams.set(name, stream);
    return stream;
  }

  #keep(error: PrintedError): void {
    const errors = error.kind === 'logged' ? this.#logged : this.#certain;
    // Going through JSON also copies the strings, so the output that they were sliced from can be freed.
    const key = JSON.stringify({ ...error, tests: [] });
    const tests = [...(errors.get(key)?.tests ?? []), ...structuredClone(error.tests)].slice(0, MAX_TESTS_OF_ERROR);
    if (errors.size >= MAX_ERRORS && !errors.has(key)) {
      if (errors === this.#certain) return;
      errors.delete(errors.keys().next().value as string);
    }
    errors.set(key, { ...JSON.parse(key), tests });
  }
}

/** Splits one stream of lines into blocks that each hold an error. */
class Stream {
  readonly #formats = RUNNER_FORMATS.map((format) => format());
  #previous = '';
  #block: { markers: Marker[]; lines: string[]; hasFrames: boolean } | undefined;

  constructor(readonly onError: (error: PrintedError) => void) {}

  read(printed: string): void {
    const line = printed.replace(/^\s*Exception during run: /, '');
    const marker = this.#formats.map((markerIn) => markerIn(line)).find(Boolean);
    if (COMMENT.test(line)) return;
    const refused = REFUSED_FLAG.exec(line)?.[1];
    if (marker !== undefined) {
      // Vitest lists the tests that share an error above it.
      if (marker.reshape !== undefined || this.#block?.lines.length !== 0) this.#open();
      this.#block?.markers.push(marker);
    } else if (refused !== undefined) {
      this.onError({ kind: 'crash', parts: [{ message: `Node refuses to start: ${refused}`, frames: [] }], tests: [] });
    } else if (/^Node\.js v\d+\./.test(line)) this.close('crash');
    else {
      if (this.#hasEnded(line)) this.close();
      if (this.#block === undefined && (ERROR_LINE.test(line) || HEADER_LINE.test(line))) this.#open();
      if (this.#block === undefined && FRAME_LINE.test(line)) {
        // A logger may prefix the error's first line, so a stack frame also starts a block, with the line before it.
        this.#block = { markers: [], lines: [this.#previous], hasFrames: true };
      }
      this.#previous = line;
      if (this.#block === undefined) return;
      this.#block.lines.push(line);
      this.#block.hasFrames ||= FRAME_LINE.test(line);
    }
  }

  close(kind: 'logged' | 'crash' = 'logged'): void {
    const { markers = [], lines = [] } = this.#block ?? {};
    this.#block = undefined;
    const { test, lines: text = lines } = markers[0]?.reshape?.(lines) ?? {};
    const tests = test === undefined ? markers.flatMap((marker) => marker.test ?? []) : [test];
    const error = parsePrintedError(markers.length > 0 ? 'test' : kind, text, tests);
    const [{ message = '', frames = [] } = {}] = error?.parts ?? [];
    // node:test and tap report a crashed file with just this text. Skip it, since they have already printed the crash
    // itself.
    const isOnlyFile = /^'?test failed'?$/.test(message) || (frames.length === 0 && test === `${message} ${message}`);
    if (error !== undefined && !isOnlyFile) this.onError(error);
  }

  #open(): void {
    this.close();
    this.#block = { markers: [], lines: [], hasFrames: false };
  }

  #hasEnded(line: string): boolean {
    const { markers = [], lines = [], hasFrames } = this.#block ?? {};
    if (lines.length >= MAX_LINES_OF_ERROR || (lines.length > 0 && /^⎯|^test at |^\s*(ok \d|1\.\.\d)/.test(line)))
      return true;
    // A loader may print its own source line before Node prints the caller's, so a second header can be the same error.
    if (HEADER_LINE.test(line)) return !HEADER_LINE.test(lines[0] ?? '') || lines.some((each) => ERROR_LINE.test(each));
    // An unindented error line starts a new error. A wrapped cause is indented.
    if (
      markers.length === 0 &&
      lines.length > 0 &&
      /^\w*(Error|Exception)\b/.test(line) &&
      !HEADER_LINE.test(lines[0] ?? '')
    )
      return true;
    return hasFrames === true && AFTER_ERROR.test(line) && !line.startsWith('Caused by');
  }
}
