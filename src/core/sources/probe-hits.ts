// The source of probe hits inside a run. A probe hit is a deprecated use that Node did not report: a call that one of
// tswarn's wrappers saw, or a second caller of a function that warns only once. It goes to the summary, and the program
// never sees it.

import { type Deprecation, isEnded, isQuiet, stateOn } from '../../base/deprecations/deprecation.js';
import type { Probe } from '../../base/deprecations/probe.js';
import { isPackageManagerCode } from '../../base/packages/tool.js';
import { NODE_MAJOR } from '../../base/runtime/host.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { isEachLineForAudit, projectTarget } from '../decide/audit.js';
import { inForce } from '../decide/in-force.js';
import { deliver } from '../deliver/deliver.js';
import { recovering } from '../deliver/faults.js';
import { route } from '../deliver/route.js';
import { receivingScope } from '../scope/context.js';
import { Emission, type EmissionOptions } from '../warning/emission.js';
import { type Kind, kindOf } from '../warning/kind.js';
import type { Source } from '../warning/source.js';
import { frameAt } from '../warning/stack/frames.js';
import type { Location } from '../warning/stack/stack-text.js';
import { isKnownEmission } from './known-lines.js';
import { LIKE_NODE } from './like-node.js';

const IN_RUN: Source = {
  ...LIKE_NODE,
  flags: { coverSubclasses: false, throwDeprecation: false },
  isProbeHit: true,
  print() {},
  notifyListeners() {},
};

export interface ProbeHitOptions extends EmissionOptions {
  /** Whether `everyCall` would find this use with the given `targetNode`. */
  isSeenWith?(target: number | undefined): boolean;
}

/** Reports a probe hit, once for each line. An import has no `callee`, so an `error` rule cannot throw there. */
export function reportProbeHit(
  kind: Kind,
  text: string,
  callee: Callable | undefined,
  options: ProbeHitOptions = {},
): void {
  // Outside a run there is no summary, so a probe hit is printed like a warning of Node's.
  const source = inForce.collector === undefined ? LIKE_NODE : IN_RUN;
  const emission = new Emission(callee ? source : { ...source, mayThrow: false }, kind, text, callee, options);
  const blamedPackage = recovering(() => emission.origin.blame?.package, undefined);
  const isPastProjectsTarget = inForce.audit !== undefined && options.isSeenWith?.(projectTarget(undefined)) === false;
  if (isEachLineForAudit(blamedPackage) || isPastProjectsTarget) emission.auditShare = 'only';
  // The project cannot change its package manager's code, so only an audit lists it.
  else if (isPackageManagerCode(blamedPackage)) return;
  if (!isKnownEmission(emission)) deliver(emission, route(emission, receivingScope()));
}

// A probe, with the row of the deprecation table that its hits are reported as.

export type RowProbe = readonly [Probe, Deprecation];

export function isWorthProbing(row: Deprecation, target: number | undefined): boolean {
  const state = stateOn(row, NODE_MAJOR);
  const isComing = target !== undefined && !isQuiet(stateOn(row, target));
  return !isEnded(state) && (state !== 'silent' || isComing);
}

export function kindFor(row: Deprecation): Kind {
  return kindOf(stateOn(row, NODE_MAJOR) === 'silent' ? 'PendingDeprecationWarning' : 'DeprecationWarning', row.code);
}

/**
 * The message for a probe hit: Node's own text if this version has one. `name` is the function or module that was used.
 */
export function textOf(row: Deprecation, name = '', args: readonly unknown[] = []): string {
  if (stateOn(row, NODE_MAJOR) === 'silent' || row.text === undefined) return `${row.api} is deprecated.`;
  return typeof row.text === 'string' ? row.text : row.text(name, args);
}

/** Reports a use that is not a call, such as an import or a command-line flag. */
export function reportAt(
  row: Deprecation,
  location: Location | undefined,
  name?: string,
  isSeenWith = (target: number | undefined): boolean => isWorthProbing(row, target),
): void {
  reportProbeHit(kindFor(row), textOf(row, name), undefined, { frames: location && [frameAt(location)], isSeenWith });
}
