import { wantsPendingDeprecations } from '../../base/runtime/node-flags.js';
import { printable } from '../../base/text/printable.js';
import { isDeprecation, isTraced } from '../decide/flag-verdict.js';
import { inForce } from '../decide/in-force.js';
import { handToListeners, handToNodeSurely } from '../deliver/to-node.js';
import type { Listener } from '../hooks/listeners.js';
import { patchQuietly } from '../hooks/patch.js';
import { PendingDeprecationWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import { readField } from '../warning/error-fields.js';
import type { Place } from '../warning/place.js';
import type { Source } from '../warning/source.js';
import { writtenFrames } from '../warning/stack/frames.js';
import { LIKE_NODE } from './like-node.js';

/** Calls of tswarn's own `warn()`, which follows Python where Node has no opinion. */
export const WARN_CALL: Source = {
  ...LIKE_NODE,
  flags: { coverSubclasses: true, throwDeprecation: true },
  defaultAction: (emission) => (isHiddenAsPending(emission) ? 'ignore' : 'default'),
  print: (emission) => handToNodeSurely(emission, (printer) => printWithSite(emission, printer)),
  // As with Node's own, listeners still hear what `--disable-warning` names, but not what `--no-deprecation` does.
  silence(emission) {
    if (!(isDeprecation(emission) && process.noDeprecation)) handToListeners(emission);
  },
};

function isHiddenAsPending({ kind }: Emission): boolean {
  return kind.is(PendingDeprecationWarning) && !inForce.tests?.isCapturing && !wantsPendingDeprecations();
}

/** Node prints a stand-in, with the calling line below its detail, or with a stack that starts at that line. */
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
  // Node does not know that `--trace-deprecation` covers a subclass.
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
  return lines.filter((line, index) => index >= start || !line.startsWith('    at ')).join('\n');
}
