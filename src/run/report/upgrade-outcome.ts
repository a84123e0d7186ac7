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
  /** Set when the command fails on the current Node too. */
  readonly failedBefore?: true | undefined;
  /** The likeliest cause comes first. */
  readonly failures: readonly Failure[];
  /** For the verdict `passes`: the errors from removed APIs that the program caught and printed on the target. */
  readonly caughtErrors?: readonly Failure[] | undefined;
  /** For the verdict `unknown`: the failures that also occur on the current Node. */
  readonly failuresOnBoth?: readonly Failure[] | undefined;
  /** With `--try-updates`: what the target does with all the advised updates in place. */
  readonly afterUpdates?: Outcome | undefined;
  /** Set if `--apply` had updates to make. If it has no `problem`, `afterUpdates` was measured in the real project. */
  readonly applied?: Applied | undefined;
  /** Absent in the report of an earlier version. */
  readonly pins?: readonly Pin[] | undefined;
  /** The direct dependencies that the command never loaded. They change no verdict. */
  readonly neverLoaded?: readonly string[] | undefined;
  /** The warnings that only the target gives. */
  readonly warnings: readonly Entry[];
  /** If no failure was recognized: the lines that only the target printed, or else the end of its output. */
  readonly output?: readonly string[] | undefined;
  /** Set if `output` has the lines that only the target printed. */
  readonly isOutputNew?: true | undefined;
}

/** The result of running the command on the target, before or after updates. */
export interface Outcome extends Pick<Upgrade, 'verdict' | 'reason' | 'failures'> {
  /** Absent in the report of an earlier version. */
  readonly warnings?: readonly Entry[] | undefined;
}

export interface Applied {
  /** Why the updates were not made, or not all of them. */
  readonly problem?: string | undefined;
  /** Relative to the directory in which tswarn ran. */
  readonly changedFiles: readonly string[];
  /** The command line that restores the project. Absent if nothing was started. */
  readonly undo?: string | undefined;
}

/** Whether the project, as tswarn has left it, passes on the target. */
export function hasPassed({ verdict, applied, afterUpdates }: Upgrade): boolean {
  return applied === undefined ? verdict === 'passes' : !applied.problem && afterUpdates?.verdict === 'passes';
}

/** A line that pins the project to a Node version other than the target. */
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

/** Merges failures that have the same key, and their tests. One that names a removed API represents the others. */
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

/** The result of trying to update one direct dependency. */
export interface Update {
  readonly package: string;
  readonly from: string;
  readonly to: string;
  readonly result: (typeof UPDATE_RESULTS)[number];
  /** The command, or commands, to run in the project. */
  readonly command?: string | undefined;
  /** What to change by hand, where no command can. */
  readonly edit?: string | undefined;
  /** If the update is a new major: the command for an override that also fixes it. */
  readonly override?: string | undefined;
  /** The changed packages that have an install script, which no trial runs. */
  readonly scriptsNotRun?: readonly string[] | undefined;
  /** The files of the project's patches that no longer apply after this update. */
  readonly stalePatches?: readonly string[] | undefined;
  /** The file with the output of the trial in which it failed. */
  readonly log?: string | undefined;
  /** The transitive dependencies that the command changes. */
  readonly changed: readonly Change[];
  /** The findings that go away, and those that stay. */
  readonly gone: readonly string[];
  readonly stay: readonly string[];
  /** The project's own lines that the package warns about. An update may end those warnings by removing the API. */
  readonly ownLines?: readonly string[] | undefined;
  /** The first error of `fixes-but-fails`, or the cause of `not-tried`. */
  readonly reason?: string | undefined;
  /** What the registry says of the newest release, if that is deprecated. */
  readonly deprecated?: string | undefined;
  /** The packages in the dependency chain whose versions the project overrides, so that no update can change them. */
  readonly overridden?: readonly string[] | undefined;
  /** The file that has those overrides. */
  readonly overriddenIn?: string | undefined;
  /** A newer release whose `engines` exclude the current Node or the target, with that range. */
  readonly passedOver?: { readonly version: string; readonly engines: string } | undefined;
}

/** A changed package. Without `from` it was added, and without `to` it was removed. */
export interface Change {
  readonly package: string;
  readonly from?: string | undefined;
  readonly to?: string | undefined;
}
