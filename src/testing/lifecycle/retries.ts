// Keeps a retry that passes from hiding the warning that failed an earlier attempt.

import { inForce } from '../../core/decide/in-force.js';
import type { Emission } from '../../core/warning/emission.js';
import type { TestDescription } from './runner.js';

/** The warning that failed each test's last attempt, keyed by the runner's object for that test. */
const failedBy = new WeakMap<object, Emission>();

/** One attempt at a test, with what it inherits from earlier attempts. */
export class Attempt {
  readonly #key: object | undefined;
  #earlier: Emission | undefined;

  constructor(tries: TestDescription['tries']) {
    this.#key = tries?.key;
    if (tries === undefined) return;
    this.#earlier = tries.isRetry ? failedBy.get(tries.key) : undefined;
    if (this.#earlier === undefined) failedBy.delete(tries.key);
  }

  /** Records a warning that has failed this attempt, through an `error` rule or an assertion. */
  note(emission: Emission): void {
    if (this.#key === undefined) return;
    const earlier = failedBy.get(this.#key);
    if (earlier === undefined || !isOnceOnly(earlier)) failedBy.set(this.#key, emission);
    if (this.#earlier?.kind === emission.kind && this.#earlier.message === emission.message) this.#earlier = undefined;
  }

  /**
   * Handles a warning from an earlier attempt that did not recur. If it is emitted only once per process, it is
   * returned to fail this attempt too. Otherwise it is listed in the summary.
   */
  conclude(title: () => string): Emission | undefined {
    const earlier = this.#earlier;
    this.#earlier = undefined;
    if (earlier === undefined || isOnceOnly(earlier)) return earlier;
    if (failedBy.get(this.#key as object) === earlier) failedBy.delete(this.#key as object);
    inForce.collector?.add(earlier, 'collected', `${title()} (an earlier try)`);
    return undefined;
  }
}

/**
 * Whether a retry cannot emit this warning again. Probes and `util.deprecate` wrappers can, but a module's body runs
 * only once.
 */
function isOnceOnly({ origin, source }: Emission): boolean {
  const { onceBy } = origin.facts;
  const isSpent = onceBy !== undefined && onceBy !== 'util.deprecate' && source.isForeign;
  return isSpent || origin.isFromModuleBody;
}
