import { inForce } from '../decide/in-force.js';
import type { Emission } from '../warning/emission.js';

/** The warning with whatever `traceResources` knows of it. */
export function annotated(emission: Emission): Emission {
  try {
    return inForce.annotate?.(emission) ?? emission;
  } catch {
    // A warning that only looks like a leak's, with an emitter that is none. It counts all the same.
    return emission;
  }
}
