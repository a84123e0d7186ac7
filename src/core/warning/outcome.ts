import type { Warning } from './classes.js';

/** What became of a warning. */
export type Outcome = 'shown' | 'ignored' | 'repeated' | 'recorded' | 'collected' | 'thrown';

/**
 * How a warning stands to an audit. `only`: nothing but the audit has seen it. `echo`: Node gave it for a line that the
 * audit has listed already.
 * @internal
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
  readonly warning: Warning;
  readonly outcome: Outcome;
  /** The rule that decided it, as text. Absent when no rule matched. */
  readonly rule?: string;
  /** While a test runs under an adapter: its file and its titles, as in `a.test.js > the cache > expires`. */
  readonly test?: string;
}
