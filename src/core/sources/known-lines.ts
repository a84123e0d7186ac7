// With `everyCall`, what would warn once in a process warns once for each line instead: in the process, and afresh in
// each test and each recorder.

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

/** Whether that is only because an audit has turned it on. */
export function isEachLineForAudit(): boolean {
  return inForce.audit?.asked.everyCall === false;
}

/** Notes a line, or a frame as the quick way to one, for a warning. Returns whether it was known already. */
export function isKnownLine(warning: string, line: Frame | string): boolean {
  const scope = receivingScope();
  const holder = scope.nearestRecorder() ?? scope.test ?? processScope;
  let byWarning = inForce.knownLines?.get(holder);
  if (byWarning === undefined) {
    byWarning = new Map();
    inForce.knownLines?.set(holder, byWarning);
  }
  const lines = byWarning.get(warning) ?? new Set();
  if (lines.has(line)) return true;
  if (lines.size >= MAX_LINES) lines.clear();
  byWarning.set(warning, lines.add(line));
  return false;
}

/** Notes an emission's blamed line, and returns whether it was known. One without a line is known by its code alone. */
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
