// Reports uses of Node's deprecated APIs through probes: thin wrappers that see every call, also where Node warns only
// once or not at all.

import type { Deprecation } from '../../base/deprecations/deprecation.js';
import { stopsWorkingBy } from '../../base/deprecations/look-up.js';
import type { ProbeListener } from '../../base/deprecations/probe.js';
import { DEPRECATIONS } from '../../base/deprecations/table.js';
import { tokensOf } from '../../base/packages/imports.js';
import { toPath } from '../../base/packages/paths.js';
import { attempt } from '../../base/runtime/debug.js';
import { hasNodeFlag } from '../../base/runtime/node-flags.js';
import { wrapperFileOf } from '../../base/runtime/wrapper-files.js';
import { projectTarget } from '../decide/audit.js';
import { inForce, putInForce } from '../decide/in-force.js';
import { recovering } from '../deliver/faults.js';
import { isInRoute } from '../deliver/route.js';
import { type Undo, undoAll } from '../hooks/patch.js';
import { hookNoDeprecation, hookProbes } from '../hooks/probe-wrappers.js';
import { DeprecationWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import { isNodeCode, type Kind } from '../warning/kind.js';
import { sourceLine } from '../warning/source-line.js';
import type { Frame } from '../warning/stack/frames.js';
import { framesOf } from '../warning/stack/frames.js';
import { isKnownEmission, isKnownLine, isReportingEachLine } from './known-lines.js';
import { isWorthProbing, kindFor, type RowProbe, reportAt, reportProbeHit, textOf } from './probe-hits.js';
import { watchImports } from './probe-imports.js';

const wordsAt = new WeakMap<Frame, string[] | undefined>();

export interface ProbeOptions {
  /** A major version of Node. Adds the deprecations that it reports and the running Node does not. */
  readonly target?: number | undefined;
  /**
   * Whether to list every deprecation that Node's flags silence, and not just those that stop working by the target.
   */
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
    stopsWorkingBy(kind.code, projectTarget(target) ?? 0) ||
    (listsMuted === true && kind.is(DeprecationWarning) && 'for the audit');
  if (target !== undefined) undos.push(putInForce('listsMuted', isListed), hookNoDeprecation());
  for (const [probe, row] of probes) if (probe.type === 'flag' && hasNodeFlag(probe.flag)) reportAt(row, undefined);
  return undoAll(undos);
}

/** Whether a warning from Node or from a `util.deprecate` wrapper duplicates a probe hit on the same line. */
export function isReportedAlready(emission: Emission): boolean {
  if (!isReportingEachLine()) return false;
  const { kind, message } = emission;
  if (inForce.recognize?.(emission)) return true;
  return (isNodeCode(kind.code) || wrapperFileOf(message, kind.code) !== undefined) && isKnownEmission(emission);
}

function listenerFor(row: Deprecation): ProbeListener {
  const isLoad = row.probes?.some(({ type }) => type === 'load');
  const isSeenWith = (target: number | undefined): boolean => isWorthProbing(row, target);
  const used: ProbeListener['used'] = (callee, sites, name, args) => {
    const [frame] = recovering(() => framesOf(sites), []);
    // Skips calls that Node or tswarn make internally, which the user cannot change.
    if (isInRoute() || (frame?.role === 'node' && !callsForProgram(frame))) return;
    if (frame?.role === 'user' && !row.isAboutValue && isKnownLine(row.code, frame)) return;
    reportProbeHit(kindFor(row), textOf(row, name, args), callee, {
      builtIn: isLoad ? name : undefined,
      api: row.otherApis?.[name ?? ''],
      isSeenWith,
    });
  };
  return {
    used,
    read(callee, sites, name, words) {
      const [frame] = recovering(() => framesOf(sites), []);
      if (frame?.role === 'user' && isNamedAt(frame, words)) used(callee, sites, name);
    },
  };
}

/**
 * Whether this frame of Node calls a function that the program passed in: an event listener, a timer or `promisify()`.
 */
function callsForProgram({ script, functionName }: Frame): boolean {
  return (
    script === 'node:events' || script.includes('/timers') || (script === 'node:internal/util' && functionName === '')
  );
}

/** Whether a frame's source line has one of the words, outside a comment. True if the line cannot be read. */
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

/**
 * V8 warns about deprecated syntax without a code, and with the location in the message. Returns whether this is such a
 * warning.
 */
function reportV8Warning({ kind, message }: Emission, probes: readonly RowProbe[]): boolean {
  const [, file = '', line, text] = (kind.name === 'V8' && /^(.+?):(\d+) (.*)/.exec(message)) || [];
  const [, row] = probes.find(([probe]) => probe.type === 'v8' && text?.startsWith(probe.text)) ?? [];
  if (row !== undefined) reportAt(row, { name: toPath(file), line: Number(line), column: 1 });
  return row !== undefined;
}
