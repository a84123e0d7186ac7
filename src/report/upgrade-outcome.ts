// What `tswarn upgrade` and `--try-updates` add to a report, as plain data.
import type { Entry } from './entry.js';

export const VERDICTS = ['passes', 'unknown', 'fails'] as const;

export interface Upgrade {
  /** Both are full versions, such as `20.20.2`. */
  readonly from: string;
  readonly to: string;
  readonly verdict: (typeof VERDICTS)[number];
  /** Why the verdict is `unknown`, and what to do about that. */
  readonly reason?: string | undefined;
  /** Set when the command fails on today's Node too. */
  readonly failedBefore?: true | undefined;
  /** The likeliest cause comes first. */
  readonly failures: readonly Failure[];
  /** The warnings that only the target gives. */
  readonly warnings: readonly Entry[];
  /** The end of the target's output, where nothing better is known. */
  readonly output?: readonly string[] | undefined;
}

/** One cause for which the command fails. */
export interface Failure extends Pick<Entry, 'blame' | 'package' | 'via' | 'caller' | 'code'> {
  readonly message: string;
  readonly tests?: readonly string[] | undefined;
  /** Set for a native addon that was built for another Node. */
  readonly needsRebuild?: true | undefined;
}
