// Uses of Node's deprecated APIs that a probe sees, where Node warns once, only sometimes, or not yet.

import type { Deprecation } from '../../base/deprecations/deprecation.js';
import { stopsWorkingBy } from '../../base/deprecations/look-up.js';
import type { ProbeListener } from '../../base/deprecations/probe.js';
import { DEPRECATIONS } from '../../base/deprecations/table.js';
import { toPath } from '../../base/packages/paths.js';
import { tokensOf } from '../../base/packages/tokens.js';
import { attempt } from '../../base/runtime/debug.js';
import { makerOf } from '../../base/runtime/makers.js';
import { hasNodeFlag } from '../../base/runtime/node-flags.js';
import { inForce, putInForce } from '../decide/in-force.js';
import { recovering } from '../deliver/faults.js';
import { isInRoute } from '../deliver/route.js';
import { hookNoDeprecation } from '../hooks/no-deprecation.js';
import { type Undo, undoAll } from '../hooks/patch.js';
import { hookProbes } from '../hooks/probe-wrappers.js';
import { DeprecationWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import { isNodeCode, type Kind } from '../warning/kind.js';
import { sourceLine } from '../warning/source-line.js';
import type { Frame } from '../warning/stack/frames.js';
import { framesOf } from '../warning/stack/frames.js';
import { isKnownEmission, isKnownLine, isReportingEachLine } from './known-lines.js';
import { watchImports } from './probe-imports.js';
import { isWorthProbing, kindFor, type RowProbe, reportAt, textOf } from './row-sightings.js';
import { reportSighting } from './sightings.js';

const wordsAt = new WeakMap<Frame, string[] | undefined>();

export interface ProbeOptions {
  /** Adds what the running Node keeps silent about, and that major will not. */
  readonly target?: number | undefined;
  /** Whether to list every deprecation that Node's flags silence, and not just those that stop working by the target. */
  readonly listsMuted?: boolean | undefined;
}

export function watchEveryCall({ target, listsMuted }: ProbeOptions): Undo {
  const rows = DEPRECATIONS.filter((row) => isWorthProbing(row, target));
  const probes = rows.flatMap((row) => (row.probes ?? []).map((probe) => [probe, row] as const));
  const undos = [
    putInForce('knownLines', new WeakMap()),
    putInForce('recognize', (emission) => reportV8Warning(emission, probes)),
    hookProbes(probes.map(([probe, row]) => [probe, listenerFor(row)])),
    watchImports(probes, target),
  ];
  const isListed = (kind: Kind): boolean | 'for the audit' =>
    stopsWorkingBy(kind.code, (inForce.audit?.asked ?? { target }).target ?? 0) ||
    (listsMuted === true && kind.is(DeprecationWarning) && 'for the audit');
  if (target !== undefined) undos.push(putInForce('listsMuted', isListed), hookNoDeprecation());
  for (const [probe, row] of probes) if (probe.type === 'flag' && hasNodeFlag(probe.flag)) reportAt(row, undefined);
  return undoAll(undos);
}

/** Whether an emission of Node's own, or of a `util.deprecate` wrapper, has been reported for its line already. */
export function isReportedAlready(emission: Emission): boolean {
  if (!isReportingEachLine()) return false;
  const { kind, message } = emission;
  if (inForce.recognize?.(emission)) return true;
  return (isNodeCode(kind.code) || makerOf(message, kind.code) !== undefined) && isKnownEmission(emission);
}

function listenerFor(row: Deprecation): ProbeListener {
  const isLoad = row.probes?.some(({ type }) => type === 'load');
  const isSeenWith = (target: number | undefined): boolean => isWorthProbing(row, target);
  const used: ProbeListener['used'] = (callee, sites, name, args) => {
    const [frame] = recovering(() => framesOf(sites), []);
    // What Node and tswarn do themselves is not the program's to change.
    if (isInRoute() || (frame?.role === 'node' && !callsForProgram(frame))) return;
    if (frame?.role === 'user' && !row.objectsToValue && isKnownLine(row.code, frame)) return;
    reportSighting(kindFor(row), textOf(row, name, args), callee, { builtIn: isLoad ? name : undefined, isSeenWith });
  };
  return {
    used,
    read(callee, sites, name, words) {
      const [frame] = recovering(() => framesOf(sites), []);
      if (frame?.role === 'user' && isNamedAt(frame, words)) used(callee, sites, name);
    },
  };
}

/** An event, a timer and `promisify()` call what the program has handed them. */
function callsForProgram({ script, functionName }: Frame): boolean {
  return (
    script === 'node:events' || script.includes('/timers') || (script === 'node:internal/util' && functionName === '')
  );
}

/** Whether a frame's line holds one of the words, outside a comment. A line that cannot be read is taken to. */
function isNamedAt(frame: Frame, words: readonly string[]): boolean {
  if (!wordsAt.has(frame)) {
    const line = sourceLine(frame);
    const tokens = line === undefined ? undefined : attempt('read a line', () => tokensOf(line, frame.filename));
    wordsAt.set(
      frame,
      tokens?.map(({ text }) => text),
    );
  }
  return wordsAt.get(frame)?.some((word) => words.includes(word)) ?? true;
}

/** V8 warns of a syntax without a code, and with the place in its text. */
function reportV8Warning({ kind, message }: Emission, probes: readonly RowProbe[]): boolean {
  const [, file = '', line, text] = (kind.name === 'V8' && /^(.+?):(\d+) (.*)/.exec(message)) || [];
  const [, row] = probes.find(([probe]) => probe.type === 'v8' && text?.startsWith(probe.text)) ?? [];
  if (row !== undefined) reportAt(row, { name: toPath(file), line: Number(line), column: 1 });
  return row !== undefined;
}
