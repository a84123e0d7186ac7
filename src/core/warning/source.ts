import type { Callable } from '../../base/runtime/shared-state.js';
import type { Emission } from './emission.js';

/**
 * Describes one way in which warnings reach tswarn, such as `process.emitWarning` or the console. See core/sources/.
 */
export interface Source {
  /** The function that emitters call. The stack is cut there, which leaves out a patch on top of tswarn's hook. */
  calledThrough?(): Callable;
  /** How Node's command-line flags apply to this source. */
  readonly flags: {
    /** Whether a flag that names a class covers its subclasses too. Node's own check is for the exact name. */
    readonly coverSubclasses: boolean;
    /** Whether `--throw-deprecation` turns it into an uncaught exception. */
    readonly throwDeprecation: boolean;
    /**
     * Whether a setting of the source, such as depd's `NO_DEPRECATION`, silences the warning. Like `--no-deprecation`,
     * that overrides the start-up rules.
     */
    isSwitchedOff?(emission: Emission): boolean;
  };

  /** Whether an `error` rule may throw from the emitting call. If not, the test or the process fails afterwards. */
  readonly mayThrow: boolean;
  /**
   * Whether the emitting call prints the warning itself, even if it is collected and whatever the `format` setting is.
   */
  readonly printsItself?: boolean;
  /** Whether only a probe saw the warning, inside a run. It is then collected, and the program never sees it. */
  readonly isProbeHit?: boolean;
  /**
   * Whether the warning is only informative. A rule can hide it, but it is never thrown, recorded or counted by a gate.
   */
  readonly isAdvisory?: true;
  /** Whether it comes from outside tswarn's API. Its emitter may then warn only once, and a loader may hide it. */
  readonly isForeign: boolean;
  /** The action when no rule matches and no flag applies. */
  defaultAction(emission: Emission): 'always' | 'default' | 'ignore';

  /**
   * Prints the warning as it would be printed without tswarn. Listeners receive `error` if it is given, and else the
   * `Warning`.
   */
  print(emission: Emission, error?: Error): void;
  /**
   * Calls the program's listeners without printing. A collected warning is still printed if the program reads its own
   * stderr.
   */
  notifyListeners(emission: Emission, error?: Error, isCollected?: boolean): void;
  /** Runs when a flag silences the warning. If absent, the warning is handed to Node, which applies the flag. */
  silence?(emission: Emission, error?: Error): void;
}
