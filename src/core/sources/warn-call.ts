import { wantsPendingDeprecations } from '../../base/runtime/node-flags.js';
import { isDeprecation } from '../decide/flag-verdict.js';
import { inForce } from '../decide/in-force.js';
import { handToListeners } from '../deliver/to-node.js';
import { PendingDeprecationWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import type { Source } from '../warning/source.js';
import { LIKE_NODE } from './like-node.js';

/** Calls of tswarn's own `warn()`, which follows Python where Node has no opinion. */
export const WARN_CALL: Source = {
  ...LIKE_NODE,
  flags: { coverSubclasses: true, throwDeprecation: true },
  defaultAction: (emission) => (isHiddenAsPending(emission) ? 'ignore' : 'default'),
  // As with Node's own, listeners still hear what `--disable-warning` names, but not what `--no-deprecation` does.
  silence(emission) {
    if (!(isDeprecation(emission) && process.noDeprecation)) handToListeners(emission);
  },
};

function isHiddenAsPending({ kind }: Emission): boolean {
  return kind.is(PendingDeprecationWarning) && !inForce.tests?.isCapturing && !wantsPendingDeprecations();
}
