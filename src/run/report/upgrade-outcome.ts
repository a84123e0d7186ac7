// What `tswarn upgrade` and `--try-updates` add to a report, as plain data.

import { groupBy } from '../../base/runtime/group-by.js';
import type { Line } from '../../base/text/line.js';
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
  /** For an `unknown`: what fails on today's Node too. */
  readonly failuresOnBoth?: readonly Failure[] | undefined;
  /** With `--try-updates`: what the target does with all the advised updates in place. */
  readonly afterUpdates?: Pick<Upgrade, 'verdict' | 'failures'> | undefined;
  /** Absent in the report of an earlier version. */
  readonly pins?: readonly Pin[] | undefined;
  /** The warnings that only the target gives. */
  readonly warnings: readonly Entry[];
  /** Where nothing better is known: the lines that only the target printed, or else the end of its output. */
  readonly output?: readonly string[] | undefined;
  /** Set for the first of those. */
  readonly isOutputNew?: true | undefined;
}

/** A place that holds the project to a Node other than the target. */
export interface Pin extends Line {
  readonly text: string;
}

/** One cause for which the command fails. */
export interface Failure extends Pick<Entry, 'blame' | 'package' | 'via' | 'caller' | 'code'> {
  readonly message: string;
  readonly tests?: readonly string[] | undefined;
  /** Set for a native addon that was built for another Node. */
  readonly needsRebuild?: true | undefined;
}

/** Makes one failure of those with the same key, with the tests of all. One that names its removed API speaks for them. */
export function joinFailures<Each extends Failure>(
  failures: readonly Each[],
  keyOf: (failure: Each) => string,
): Each[] {
  return [...groupBy(failures, keyOf).values()].map((same) => {
    const tests = [...new Set(same.flatMap((each) => each.tests ?? []))];
    return { ...(same.find(({ code }) => code) ?? same[0]), tests: tests.length > 0 ? tests : undefined };
  });
}

export const UPDATE_RESULTS = ['fixes', 'fixes-but-fails', 'no-effect', 'newest', 'not-tried'] as const;

/** What came of trying to update one direct dependency. */
export interface Update {
  readonly package: string;
  readonly from: string;
  readonly to: string;
  readonly result: (typeof UPDATE_RESULTS)[number];
  /** What to type in the project. It may be several commands. */
  readonly command?: string | undefined;
  /** What to change by hand, where no command can. */
  readonly edit?: string | undefined;
  /** Beside a new major: the command for an override that does as much. */
  readonly override?: string | undefined;
  /** The changed packages that have an install script, which no trial runs. */
  readonly scriptsNotRun?: readonly string[] | undefined;
  /** The packages beneath it that the command changes. */
  readonly changed: readonly Change[];
  /** The findings that go away, and those that stay. */
  readonly gone: readonly string[];
  readonly stay: readonly string[];
  /** The project's lines to which the package objects. An update may end that by removing what they use. */
  readonly ownLines?: readonly string[] | undefined;
  /** The first error of `fixes-but-fails`, or the cause of `not-tried`. */
  readonly reason?: string | undefined;
  /** What the registry says of the newest release, if that is deprecated. */
  readonly deprecated?: string | undefined;
  /** The packages on the way to its findings whose versions the project forces, so that no update can move them. */
  readonly overridden?: readonly string[] | undefined;
  /** The file that forces them. */
  readonly overriddenIn?: string | undefined;
  /** A newer release whose `engines` exclude today's Node or the target, with that range. */
  readonly passedOver?: { readonly version: string; readonly engines: string } | undefined;
}

/** Without `from` the package is new, and without `to` it is gone. */
export interface Change {
  readonly package: string;
  readonly from?: string | undefined;
  readonly to?: string | undefined;
}
