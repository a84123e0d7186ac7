// Finds the warnings in a command's output, and skips text that only quotes one, such as the title of a test.

import { FRAME_LINE } from '../../core/warning/stack/stack-text.js';

/** A warning that a process printed. Only its first line can be told apart from the surrounding output. */
export interface PrintedWarning {
  /** Undefined for depd, which prints no process id. */
  readonly pid: number | undefined;
  readonly name: string;
  readonly code: string | undefined;
  readonly message: string;
}

/** See `onWarning` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/process/warning.js */
const BY_NODE = /\(node:(\d+)\) (?:\[([^\]]{1,200})\] )?(?:([^\s:][^:]{0,200}): (.*)|(\w+)$)/s;
/** Node ends the first warning of a process with this, unless it prints a stack. */
const HINT = ' ...` to show where the warning was created)';
const BY_DEPD = /(\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT) \S+ deprecated (.*)/s;

/**
 * A line counts if it starts like a warning, on a stream that is only stderr. Elsewhere, such as behind a task runner's
 * prefix, it needs more evidence: Node's hint or a stack after it, or for depd a timestamp within the run.
 */
export class PrintedWarnings {
  /** depd's times have no milliseconds. */
  readonly #start = Math.floor(Date.now() / 1000) * 1000;
  readonly #realPids = new Set<number | undefined>();
  #doubtful: { warning: PrintedWarning; isLatestLine: boolean } | undefined;

  constructor(readonly onWarning: (warning: PrintedWarning) => void) {}

  read(line: string, isStderrAlone: boolean): void {
    const byNode = line.includes('(node:') ? BY_NODE.exec(line) : null;
    const byDepd = line.includes(' GMT ') ? BY_DEPD.exec(line) : null;
    if (byNode !== null) this.#readNode(byNode, isStderrAlone);
    else if (byDepd !== null) this.#readDepd(byDepd, isStderrAlone);
    else if (this.#doubtful === undefined) return;
    else if (line.endsWith(HINT) || (this.#doubtful.isLatestLine && endsInFrame(line)))
      this.#accept(this.#doubtful.warning);
    else this.#doubtful.isLatestLine = false;
  }

  #readNode(match: RegExpExecArray, isStderrAlone: boolean): void {
    const [, pid, code, name, message = '', bareName] = match;
    const warning = { pid: Number(pid), name: (name ?? bareName) as string, code, message };
    if ((isStderrAlone && match.index === 0) || this.#realPids.has(warning.pid)) this.#accept(warning);
    else this.#doubtful = { warning, isLatestLine: true };
  }

  #readDepd({ 1: date = '', 2: text = '', index }: RegExpExecArray, isStderrAlone: boolean): void {
    const time = Date.parse(date);
    if (!(isStderrAlone && index === 0) && !(time >= this.#start && time <= Date.now())) return;
    const place = /:\d+:\d+$/.test(text) ? text.lastIndexOf(' at ') : -1;
    const message = place < 0 ? text : text.slice(0, place);
    this.onWarning({ pid: undefined, name: 'DeprecationWarning', code: undefined, message });
  }

  #accept(warning: PrintedWarning): void {
    this.#doubtful = undefined;
    this.#realPids.add(warning.pid);
    this.onWarning(warning);
  }
}

/** A task runner may have put its own prefix before the frame. */
function endsInFrame(line: string): boolean {
  return line.includes('    at ') && FRAME_LINE.test(line.slice(line.indexOf('    at ')));
}
