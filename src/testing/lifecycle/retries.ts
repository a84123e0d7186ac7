// A retry that passes must not erase the warning for which an earlier try failed.

import { inForce } from '../../core/decide/in-force.js';
import type { Emission } from '../../core/warning/emission.js';
import type { TestDescription } from './runner.js';

/** The warning that failed a test's last try, by the runner's key for that test. */
const failedBy = new WeakMap<object, Emission>();

/** One try of a test, with what it inherits from the tries before it. */
export class Try {
  readonly #key: object | undefined;
  #earlier: Emission | undefined;

  constructor(tries: TestDescription['tries']) {
    this.#key = tries?.key;
    if (tries === undefined) return;
    this.#earlier = tries.isRetry ? failedBy.get(tries.key) : undefined;
    if (this.#earlier === undefined) failedBy.delete(tries.key);
  }

  /** Notes a warning that an `error` rule has matched in this try. */
  note(emission: Emission): void {
    if (this.#key === undefined) return;
    const earlier = failedBy.get(this.#key);
    if (earlier === undefined || !isOnceOnly(earlier)) failedBy.set(this.#key, emission);
    if (this.#earlier?.kind === emission.kind && this.#earlier.message === emission.message) this.#earlier = undefined;
  }

  /** Lists a warning of an earlier try that has not come again. Returns it if it never could have, to fail this try. */
  conclude(title: () => string): Emission | undefined {
    const earlier = this.#earlier;
    this.#earlier = undefined;
    if (earlier === undefined || isOnceOnly(earlier)) return earlier;
    if (failedBy.get(this.#key as object) === earlier) failedBy.delete(this.#key as object);
    inForce.collector?.add(earlier, 'collected', `${title()} (an earlier try)`);
    return undefined;
  }
}

/** A probe and a `util.deprecate` wrapper report afresh in each try. A module's body runs only once. */
function isOnceOnly({ origin, source }: Emission): boolean {
  const { onceBy } = origin.facts;
  const isSpent = onceBy !== undefined && onceBy !== 'util.deprecate' && source.isForeign;
  return isSpent || origin.isFromModuleBody;
}
