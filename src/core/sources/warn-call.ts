import { wantsPendingDeprecations } from '../../base/runtime/node-flags.js';
import { printable } from '../../base/text/printable.js';
import { isDeprecation, isTraced } from '../decide/flag-verdict.js';
import { inForce } from '../decide/in-force.js';
import { handToListeners, handToNodeEvenAtExit } from '../deliver/to-node.js';
import type { Listener } from '../hooks/listeners.js';
import { patchQuietly } from '../hooks/patch.js';
import { PendingDeprecationWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import { readField } from '../warning/error-fields.js';
import type { Place } from '../warning/place.js';
import type { Source } from '../warning/source.js';
import { writtenFrames } from '../warning/stack/frames.js';
import { isFrameOfStack } from '../warning/stack/stack-text.js';
import { LIKE_NODE } from './like-node.js';

/** Calls of tswarn's own `warn()`. Where Node defines no behaviour, it follows Python. */
export const WARN_CALL: Source = {
  ...LIKE_NODE,
  flags: { coverSubclasses: true, throwDeprecation: true },
  defaultAction: (emission) => (isHiddenAsPending(emission) ? 'ignore' : 'default'),
  print: (emission) => handToNodeEvenAtExit(emission, (printer) => printWithSite(emission, printer)),
  // As in Node, listeners still receive a warning that `--disable-warning` hides, but not one that `--no-deprecation`
  // hides.
  silence(emission) {
    if (!(isDeprecation(emission) && process.noDeprecation)) handToListeners(emission);
  },
};

function isHiddenAsPending({ kind }: Emission): boolean {
  return kind.is(PendingDeprecationWarning) && !inForce.tests?.isCapturing && !wantsPendingDeprecations();
}

/**
 * Lets Node print a copy of the warning, with the calling line added to its detail, or with a stack that starts at that
 * line.
 */
function printWithSite(emission: Emission, printer: Listener): void {
  const {
    warning,
    origin: { site },
  } = emission;
  const isTracedHere = isTraced(emission);
  const line = site && !isTracedHere && `    at ${printable(site.filename)}:${site.lineno}:${site.column}`;
  const standIn: Error = Object.assign(new Error(), {
    name: readField(warning, 'name'),
    message: readField(warning, 'message'),
    code: readField(warning, 'code'),
    detail: [readField(warning, 'detail'), line].filter(Boolean).join('\n') || undefined,
    stack: isTracedHere ? stackFrom(site, readField(warning, 'stack') ?? '') : undefined,
    toString: () => String(warning),
  });
  // Node applies `--trace-deprecation` only to the exact name, so tracing is turned on here for subclasses.
  const undo = isTracedHere ? patchQuietly(process, 'traceProcessWarnings', true) : undefined;
  try {
    printer.call(process, standIn);
  } finally {
    undo?.();
  }
}

function stackFrom(site: Place | undefined, stack: string): string {
  const lines = stack.split('\n');
  const frames = lines.map((line) => writtenFrames(line)[0]);
  const start = frames.findIndex((frame) => frame && frame.filename === site?.filename && frame.lineno === site.lineno);
  return lines.filter((line, index) => index >= start || !isFrameOfStack(line)).join('\n');
}
