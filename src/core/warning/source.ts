import type { Callable } from '../../base/runtime/shared-state.js';
import type { Emission } from './emission.js';

/** A way in for warnings, described by what differs about it. Each one is a file in sources/. */
export interface Source {
  /** The function that emitters call. The stack is cut there, which leaves out a patch on top of tswarn's hook. */
  calledThrough?(): Callable;
  /** How Node's flags cover it. */
  readonly flags: {
    /** Whether a flag that names a class covers its subclasses too. Node's own check is for the exact name. */
    readonly coverSubclasses: boolean;
    /** Whether `--throw-deprecation` turns it into an uncaught exception. */
    readonly throwDeprecation: boolean;
    /** A switch of the source's own, which beats the start-up rules as `--no-deprecation` does. */
    isSwitchedOff?(emission: Emission): boolean;
  };

  /** Whether an `error` rule may throw from the emitting call. If not, the test or the process fails afterwards. */
  readonly mayThrow: boolean;
  /** Whether it prints by itself, even when it is collected, and whatever the format. */
  readonly printsItself?: boolean;
  /** Whether only tswarn has seen it, in a run. It is then collected, and the program never learns of it. */
  readonly isSighting?: boolean;
  /** Whether it is only worth a look: a rule can hide it, but nothing throws it, records it or counts it for a gate. */
  readonly isAdvisory?: true;
  /** Whether it was emitted without tswarn: then its emitter may warn only once, and a loader may hide it. */
  readonly isForeign: boolean;
  /** The action when no rule matches and no flag applies. */
  defaultAction(emission: Emission): 'always' | 'default' | 'ignore';

  /** Shows it as it would be shown without tswarn. `error` is what listeners receive, where that is not the `Warning`. */
  print(emission: Emission, error?: Error): void;
  /** Lets the program's listeners hear it. Nothing is printed, except a collected one where the program reads that. */
  tellListeners(emission: Emission, error?: Error, isCollected?: boolean): void;
  /** What is left to do when a flag silences it. Absent where Node sees to that, once it is handed the warning. */
  silence?(emission: Emission, error?: Error): void;
}
