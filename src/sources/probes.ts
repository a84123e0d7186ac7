// Uses of Node's deprecated APIs that a probe sees, where Node warns once, only sometimes, or not yet.

import { putInForce } from '../decide/in-force.js';
import { recovering } from '../deliver/faults.js';
import { isInRoute } from '../deliver/route.js';
import { type Deprecation, isEnded, stateOn } from '../deprecations/deprecation.js';
import { stopsWorkingBy } from '../deprecations/look-up.js';
import type { Probe, ProbeListener } from '../deprecations/probe.js';
import { DEPRECATIONS } from '../deprecations/table.js';
import { hookNoDeprecation } from '../hooks/no-deprecation.js';
import { type Undo, undoAll } from '../hooks/patch.js';
import { hookProbes } from '../hooks/probe-wrappers.js';
import { importIn } from '../packages/importers.js';
import { makerOf } from '../runtime/makers.js';
import { NODE_MAJOR } from '../runtime/other-runtime.js';
import { DeprecationWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import { isNodeCode, type Kind, kindOf } from '../warning/kind.js';
import { frameAt, framesOf } from '../warning/stack/frames.js';
import { reportFinding } from './findings.js';
import { isKnownEmission, isKnownLine, isReportingEachLine } from './known-lines.js';

export interface ProbeOptions {
  /** Adds what the running Node keeps silent about, and that major will not. */
  readonly target?: number | undefined;
  /** Whether to list every deprecation that Node's flags silence, and not just those that stop working by the target. */
  readonly listsMuted?: boolean | undefined;
}

export function watchEveryCall({ target, listsMuted }: ProbeOptions): Undo {
  const undos = [
    putInForce('knownLines', new WeakMap()),
    hookProbes(DEPRECATIONS.flatMap((row) => probesOf(row, target))),
  ];
  if (target === undefined) return undoAll(undos);
  const isListed = (kind: Kind): boolean =>
    listsMuted ? kind.is(DeprecationWarning) : stopsWorkingBy(kind.code, target);
  return undoAll([...undos, putInForce('listsMuted', isListed), hookNoDeprecation()]);
}

/** Whether an emission of Node's own, or of a `util.deprecate` wrapper, has been reported for its line already. */
export function isReportedAlready(emission: Emission): boolean {
  if (!isReportingEachLine()) return false;
  const { kind, message } = emission;
  return (isNodeCode(kind.code) || makerOf(message, kind.code) !== undefined) && isKnownEmission(emission);
}

function probesOf(row: Deprecation, target: number | undefined): [Probe, ProbeListener][] {
  const state = stateOn(row, NODE_MAJOR);
  const isComing = target !== undefined && !['silent', 'pending'].includes(stateOn(row, target));
  if (row.probes === undefined || isEnded(state) || (state === 'silent' && !isComing)) return [];

  const type = state === 'silent' ? 'PendingDeprecationWarning' : 'DeprecationWarning';
  const textOf = (name: string, args: readonly unknown[] = []): string => {
    if (state === 'silent' || row.text === undefined) return `${row.api} is deprecated.`;
    return typeof row.text === 'string' ? row.text : row.text(name, args);
  };
  const listener: ProbeListener = {
    used(callee, sites, name, args) {
      const [frame] = recovering(() => framesOf(sites), []);
      // What Node and tswarn do themselves is not the program's to change.
      if (
        isInRoute() ||
        (frame?.role === 'node' && frame.script !== 'node:events' && !frame.script.includes('/timers'))
      )
        return;
      if (frame?.role === 'user' && !row.objectsToValue && isKnownLine(row.code, frame)) return;
      reportFinding(kindOf(type, row.code), textOf(name, args), callee);
    },
    imported(module, file) {
      const { lineno = 1, column = 1 } = recovering(() => importIn(file, module), undefined) ?? {};
      reportFinding(kindOf(type, row.code), textOf(module), undefined, {
        frames: [frameAt({ name: file, line: lineno, column })],
      });
    },
  };
  return row.probes.map((probe) => [probe, listener]);
}
