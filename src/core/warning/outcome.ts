import type { Warning } from './classes.js';

/** What became of a warning. */
export type Outcome = 'shown' | 'ignored' | 'repeated' | 'recorded' | 'collected' | 'thrown';

/**
 * Marks a warning that is special to `tswarn audit`. `only`: just the audit's extra sources saw it, so rules and gates
 * do not. `echo`: it is Node's duplicate of a probe hit that the audit has already listed. @internal
 */
export type AuditShare = 'only' | 'echo';

/**
 * What the diagnostics channel `tswarn:warning` publishes for every warning.
 *
 * @example
 * subscribe('tswarn:warning', (message) => {
 *   const { warning, outcome } = message as WarningEvent;
 *   metrics.increment('warnings', { type: warning.name, outcome });
 * });
 */
export interface WarningEvent {
  /** The warning, with its class, site and blame. */
  readonly warning: Warning;
  /** What became of it. */
  readonly outcome: Outcome;
  /** The rule that decided it, as text. Absent when no rule matched. */
  readonly rule?: string;
  /** While a test runs under an adapter: its file and its titles, as in `a.test.js > the cache > expires`. */
  readonly test?: string;
}
