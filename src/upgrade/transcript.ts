// Remembers a run's output, to find the lines that only this run printed. It is the fallback for unknown output
// formats.
import { detachString } from '../base/text/clip.js';

const MAX_DISTINCT_LINES = 30_000;
const MAX_LINE_LENGTH = 300;
const LINES_SHOWN = 20;
/** Matches numbers, times and ids, with their units. */
const CHANGING = /\(?\b[\da-f]*\d[\da-f.,:]*(?: ?(?:[mµn]?s|[kMG]?i?B)\b)?\)?|\d+/gi;
/** Matches lines that always differ between two Nodes. */
const OF_NODE = /^\s*at .*\bnode:|^Node\.js v\d|^\(node:\d+\)|^\(Use `node/;

export class Transcript {
  /** The first line of each shape. A line's shape is the line without its numbers and spaces. */
  readonly #lines = new Map<string, string>();
  readonly #tail: string[] = [];

  read(whole: string): void {
    const line = whole.slice(0, MAX_LINE_LENGTH).trimEnd();
    if (line === '') return;
    if (this.#tail.push(line) > LINES_SHOWN) this.#tail.shift();
    if (this.#lines.size >= MAX_DISTINCT_LINES || OF_NODE.test(line)) return;
    const shape = line.replace(CHANGING, '').replace(/\s+/g, '');
    if (!this.#lines.has(shape)) this.#lines.set(detachString(shape), detachString(line));
  }

  get tail(): string[] {
    return this.#tail.map((line) => detachString(line));
  }

  /**
   * Returns the lines that this run and `again` both printed, and none of `others` did. A long list is cut in the
   * middle.
   */
  linesBeyond(others: readonly Transcript[], again: Transcript = this): string[] {
    const isNew = (shape: string): boolean => again.#lines.has(shape) && !others.some((each) => each.#lines.has(shape));
    const lines = [...this.#lines].flatMap(([shape, line]) => (isNew(shape) ? line : []));
    const extra = lines.length - LINES_SHOWN;
    return extra > 1 ? lines.toSpliced(LINES_SHOWN / 2, extra, `… and ${extra} more lines …`) : lines;
  }
}
