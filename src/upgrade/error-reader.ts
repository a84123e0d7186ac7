import { ERROR_LINE, FRAME_LINE, HEADER_LINE, type PrintedError, parsePrintedError } from './printed-error.js';
import { fromTap, type Marker, RunnerOutput, withMochaTitle } from './runner-output.js';

const MAX_LINES_OF_ERROR = 300;
const MAX_LINE_LENGTH = 2000;
/** Of each kind. Past that the earliest logged errors go, and no more of the others are kept. */
const MAX_ERRORS = 1000;
const MAX_TESTS_OF_ERROR = 5000;
const MAX_STREAMS = 100;

/** What turbo, concurrently and pnpm put before each line of a task, and TAP before a line of a test's stderr. */
const PREFIX =
  /^(?:(?!node:|file:)[@\w/.-]+:[\w:-]+:(?: |$)|\[[\w:-]+\](?: |$)|[\w.-]+\/[\w./-]+ [\w:-]+:(?: |$))?(?:#(?: |$))?/;
const REFUSED_FLAG = /node(?:\.exe)?: (bad option: .*|\S+ is not allowed in NODE_OPTIONS|\S+ is an invalid negation.*)/;
/** What follows the last frame of one error. */
const AFTER_ERROR = /^(?:[^\s}\]]| ?(?:FAIL|PASS) |\s+(?:console\.\w+|\.\.\.)$|\s+[✔✓]|\s*(?:not )?ok \d)/;

/** Finds the errors in a command's output, in bounded memory. */
export class ErrorReader {
  readonly #streams = new Map<string, Stream>();
  readonly #certain = new Map<string, PrintedError>();
  readonly #logged = new Map<string, PrintedError>();

  /** `source` tells apart the outputs whose lines may come in turns. */
  read(source: string, whole: string): void {
    const [prefix] = PREFIX.exec(whole) as RegExpExecArray;
    const name = source + (this.#streams.size < MAX_STREAMS || this.#streams.has(source + prefix) ? prefix : '');
    const stream = this.#streams.get(name) ?? new Stream((error) => this.#keep(error));
    this.#streams.set(name, stream);
    const line = whole.slice(prefix.length, MAX_LINE_LENGTH).trimEnd();
    stream.read(prefix.includes('#') ? line.replace(/\\([#\\])/g, '$1') : line);
  }

  /** Takes an uncaught error that a process has told of itself. */
  readCrash(text: string): void {
    const lines = text.split('\n').slice(0, MAX_LINES_OF_ERROR);
    const error = parsePrintedError('crash', lines, []);
    // A thrown value that is no error has no line here, and has one where Node prints it.
    if (error !== undefined && lines.some((line) => ERROR_LINE.test(line) || FRAME_LINE.test(line))) this.#keep(error);
  }

  end(): PrintedError[] {
    for (const stream of this.#streams.values()) stream.close();
    return [...this.#certain.values(), ...this.#logged.values()];
  }

  #keep(error: PrintedError): void {
    const errors = error.kind === 'logged' ? this.#logged : this.#certain;
    // A copy, too, which lets go of the output that the lines were cut from.
    const key = JSON.stringify({ ...error, tests: [] });
    const tests = [...(errors.get(key)?.tests ?? []), ...structuredClone(error.tests)].slice(0, MAX_TESTS_OF_ERROR);
    if (errors.size >= MAX_ERRORS && !errors.has(key)) {
      if (errors === this.#certain) return;
      errors.delete(errors.keys().next().value as string);
    }
    errors.set(key, { ...JSON.parse(key), tests });
  }
}

/** Cuts one stream of lines into the blocks that each hold an error. */
class Stream {
  readonly #runner = new RunnerOutput();
  #previous = '';
  #block: { markers: Marker[]; lines: string[]; hasFrames: boolean } | undefined;

  constructor(readonly onError: (error: PrintedError) => void) {}

  read(line: string): void {
    const marker = this.#runner.markerIn(line);
    const refused = REFUSED_FLAG.exec(line)?.[1];
    if (marker !== undefined) {
      // Vitest lists the tests that share an error above it.
      if (marker.format !== undefined || this.#block?.lines.length !== 0) this.#open();
      this.#block?.markers.push(marker);
    } else if (refused !== undefined) {
      this.onError({ kind: 'crash', parts: [{ message: `Node refuses to start: ${refused}`, frames: [] }], tests: [] });
    } else if (/^Node\.js v\d+\./.test(line)) this.close('crash');
    else {
      if (this.#hasEnded(line)) this.close();
      if (this.#block === undefined && (ERROR_LINE.test(line) || HEADER_LINE.test(line))) this.#open();
      if (this.#block === undefined && FRAME_LINE.test(line)) {
        // A logger has put words of its own before the error.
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
    const [{ format, test = '' } = {}] = markers;
    const [title, text] =
      format === 'mocha' ? withMochaTitle(test, lines) : [undefined, format === 'tap' ? fromTap(lines) : lines];
    const tests = title === undefined ? markers.flatMap((marker) => marker.test ?? []) : [title];
    const error = parsePrintedError(markers.length > 0 ? 'test' : kind, text, tests);
    // That is all node:test says of a file that crashed, and it has printed the crash itself before.
    if (error !== undefined && !/^'?test failed'?$/.test(error.parts[0]?.message ?? '')) this.onError(error);
  }

  #open(): void {
    this.close();
    this.#block = { markers: [], lines: [], hasFrames: false };
  }

  #hasEnded(line: string): boolean {
    const { markers = [], lines = [], hasFrames } = this.#block ?? {};
    if (lines.length >= MAX_LINES_OF_ERROR || (lines.length > 0 && /^⎯|^test at |^\s*(ok \d|1\.\.\d)/.test(line)))
      return true;
    if (HEADER_LINE.test(line)) return true;
    // The next error that a program logs starts at the margin, where one that this error wraps does not.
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
