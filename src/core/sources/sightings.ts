// What only tswarn sees: a use that a probe has caught, or a further caller of a wrapper that warns only once.

import type { Callable } from '../../base/runtime/shared-state.js';
import { inForce } from '../decide/in-force.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { receivingScope } from '../scope/context.js';
import { Emission, type EmissionOptions } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';
import type { Source } from '../warning/source.js';
import { isKnownEmission } from './known-lines.js';
import { LIKE_NODE } from './like-node.js';

const IN_RUN: Source = {
  ...LIKE_NODE,
  flags: { coverSubclasses: false, throwDeprecation: false },
  isSighting: true,
  print() {},
  tellListeners() {},
};

export interface SightingOptions extends EmissionOptions {
  /** Whether `everyCall` would have found it with this target, or with none. */
  isSeenWith?(target: number | undefined): boolean;
}

/** Reports a sighting, once for its line. Without a `callee`, as for an import, there is no call to throw from. */
export function reportSighting(
  kind: Kind,
  text: string,
  callee: Callable | undefined,
  options: SightingOptions = {},
): void {
  // Outside a run nothing would list it, so a sighting takes the place of Node's own warning.
  const source = inForce.collector === undefined ? LIKE_NODE : IN_RUN;
  const emission = new Emission(callee ? source : { ...source, mayThrow: false }, kind, text, callee, options);
  const asked = inForce.audit?.asked;
  if (asked && !(asked.everyCall && (options.isSeenWith?.(asked.target) ?? true))) emission.auditShare = 'only';
  if (!isKnownEmission(emission)) deliver(emission, route(emission, receivingScope()));
}
