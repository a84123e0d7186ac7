// The reader of output that needs to know no tool: what one run has printed, and others have not.
import { detachString } from '../base/text/clip.js';

const MAX_DISTINCT_LINES = 30_000;
const MAX_LINE_LENGTH = 300;
const LINES_SHOWN = 20;
/** Numbers, times and ids, with the units that change along with them. */
const CHANGING = /\(?\b[\da-f]*\d[\da-f.,:]*(?: ?(?:[mµn]?s|[kMG]?i?B)\b)?\)?|\d+/gi;
/** What differs between two Nodes whatever the program does. */
const OF_NODE = /^\s*at .*\bnode:|^Node\.js v\d|^\(node:\d+\)|^\(Use `node/;

export class Transcript {
  /** The first line of each shape, by that shape. */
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

  /** The first and the last of the lines that `again` has too, and none of the others has. */
  linesBeyond(others: readonly Transcript[], again: Transcript = this): string[] {
    const isNew = (shape: string): boolean => again.#lines.has(shape) && !others.some((each) => each.#lines.has(shape));
    const lines = [...this.#lines].flatMap(([shape, line]) => (isNew(shape) ? line : []));
    const extra = lines.length - LINES_SHOWN;
    return extra > 1 ? lines.toSpliced(LINES_SHOWN / 2, extra, `… and ${extra} more lines …`) : lines;
  }
}
