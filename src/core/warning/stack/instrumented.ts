// Finds original line numbers under nyc, which rewrites each file as it loads and leaves no source map. It puts a
// counter before each statement, and its coverage data has that statement's original position.

import { dirname, resolve } from 'node:path';
import { memoize } from '../../../base/runtime/memoize.js';
import { sourceLines } from '../source-line.js';
import { lookUp, runningCodeOf } from './map-file.js';
import type { Location } from './stack-text.js';

interface Point {
  readonly line: number;
  readonly column: number;
}

interface Coverage {
  readonly statementMap: Record<string, { start: Point; end: Point }>;
  /** Set when the file had been compiled already, as from TypeScript. */
  readonly inputSourceMap?: Parameters<typeof lookUp>[0];
}

const MAX_COUNTERS_BACK = 50;

/**
 * The original location of a call. Undefined unless nyc has rewritten this script. The line is 0 if it cannot be
 * determined.
 */
export function lineBeforeInstrumentation(site: NodeJS.CallSite, script: string): Location | undefined {
  const coverage: Coverage | undefined = Reflect.get(globalThis, '__coverage__')?.[script];
  if (coverage === undefined || process.env.NYC_CONFIG === undefined) return undefined;
  const code = instrumentedCodeOf(script) ?? '';
  const position = site.getPosition();
  const word = /^[\w$]+/.exec(code.slice(position, position + 200))?.[0];

  // The nearest counter may belong to a callback among the arguments. Its statement then lacks the called name, and the
  // next is tried.
  const counters = [...code.slice(0, position).matchAll(/\.s\[(\d+)\]\+\+/g)].slice(-MAX_COUNTERS_BACK).reverse();
  for (const counter of counters) {
    const { start, end } = coverage.statementMap[counter[1] as string] ?? {};
    const [from, to] = [start, end].map((at) => at && locate(at, script, coverage));
    if (from === undefined || to === undefined) continue;
    if (word === undefined) return from;
    const lines = linesWith(word, from, to);
    const line = lines[occurrences(word, code.slice(counter.index, position))] ?? (coverage.inputSourceMap && lines[0]);
    if (line !== undefined) return { name: from.name, line, column: 1 };
  }
  return { name: script, line: 0, column: 0 };
}

function locate({ line, column }: Point, script: string, { inputSourceMap }: Coverage): Location | undefined {
  if (inputSourceMap === undefined) return { name: script, line, column: column + 1 };
  const original = lookUp(inputSourceMap, line - 1, column);
  return original && { ...original, name: resolve(dirname(script), original.name) };
}

/** The line number of each occurrence of the word in the range. */
function linesWith(word: string, from: Location, to: Location): number[] {
  return sourceLines(from.name)
    .slice(from.line - 1, to.line)
    .flatMap((text, index) =>
      Array(occurrences(word, index === 0 ? text.slice(from.column - 1) : text)).fill(from.line + index),
    );
}

function occurrences(word: string, text: string): number {
  return text.split(/[^\w$]+/).filter((each) => each === word).length;
}

const instrumentedCodeOf = memoize(runningCodeOf);
