// What a use of a row of the table of deprecations is reported as.
import { type Deprecation, isEnded, isQuiet, stateOn } from '../../base/deprecations/deprecation.js';
import type { Probe } from '../../base/deprecations/probe.js';
import { NODE_MAJOR } from '../../base/runtime/other-runtime.js';
import { type Kind, kindOf } from '../warning/kind.js';
import { frameAt } from '../warning/stack/frames.js';
import type { Location } from '../warning/stack/stack-text.js';
import { reportSighting } from './sightings.js';

export type RowProbe = readonly [Probe, Deprecation];

export function isWorthProbing(row: Deprecation, target: number | undefined): boolean {
  const state = stateOn(row, NODE_MAJOR);
  const isComing = target !== undefined && !isQuiet(stateOn(row, target));
  return !isEnded(state) && (state !== 'silent' || isComing);
}

export function kindFor(row: Deprecation): Kind {
  return kindOf(stateOn(row, NODE_MAJOR) === 'silent' ? 'PendingDeprecationWarning' : 'DeprecationWarning', row.code);
}

/** Node's own text, if this Node has one. `name` is the function or the module in use. */
export function textOf(row: Deprecation, name = '', args: readonly unknown[] = []): string {
  if (stateOn(row, NODE_MAJOR) === 'silent' || row.text === undefined) return `${row.api} is deprecated.`;
  return typeof row.text === 'string' ? row.text : row.text(name, args);
}

/** Reports a use that is no call, such as an import or a flag. */
export function reportAt(
  row: Deprecation,
  location: Location | undefined,
  name?: string,
  isSeenWith = (target: number | undefined): boolean => isWorthProbing(row, target),
): void {
  reportSighting(kindFor(row), textOf(row, name), undefined, { frames: location && [frameAt(location)], isSeenWith });
}
