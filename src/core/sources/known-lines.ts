// Tracks which lines have been reported. With `everyCall`, a warning that Node emits once per process is reported once
// per line instead. Each test and each recorder starts with an empty list.

import { detachString } from '../../base/text/clip.js';
import { inForce } from '../decide/in-force.js';
import { recovering } from '../deliver/faults.js';
import { receivingScope } from '../scope/context.js';
import { processScope } from '../scope/scope.js';
import type { Emission } from '../warning/emission.js';
import type { Frame } from '../warning/stack/frames.js';

const MAX_LINES = 100_000;

export function isReportingEachLine(): boolean {
  return inForce.knownLines !== undefined;
}

/**
 * Records that a warning occurred at a line, and returns whether it had before. A `Frame` is a faster key for the same
 * line.
 */
export function isKnownLine(warning: string, line: Frame | string): boolean {
  const scope = receivingScope();
  const memoryScope = scope.nearestRecorder() ?? scope.test ?? processScope;
  let byWarning = inForce.knownLines?.get(memoryScope);
  if (byWarning === undefined) {
    byWarning = new Map();
    inForce.knownLines?.set(memoryScope, byWarning);
  }
  const lines = byWarning.get(warning) ?? new Set();
  if (lines.has(line)) return true;
  if (lines.size >= MAX_LINES) lines.clear();
  byWarning.set(warning, lines.add(line));
  return false;
}

/**
 * Records an emission's blamed line, and returns whether it was known. Without a line, any earlier occurrence counts.
 */
export function isKnownEmission(emission: Emission): boolean {
  return recovering(() => {
    const { kind, message, origin } = emission;
    const warning = kind.code ?? detachString(message, 200);
    const wasSeen = isKnownLine(warning, 'any');
    return origin.blame === undefined
      ? wasSeen
      : isKnownLine(warning, `${origin.blame.filename}:${origin.blame.lineno}`);
  }, false);
}
