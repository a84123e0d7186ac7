// The JSON file through which `tswarn upgrade` and load-all.ts communicate.

import { readFileSync, writeFileSync } from 'node:fs';

/** The variable that gives a child process its `LoadJob`, as JSON. */
export const JOB_VARIABLE = 'TSWARN_LOAD_DEPENDENCY';

export interface Dependency {
  readonly name: string;
  /** The workspace that declares it, relative to the working directory, so that the path also works in a copy. */
  readonly workspace: string;
  /** The line of that workspace's package.json that declares it. */
  readonly lineno: number;
}

export type LoadResult = 'loaded' | 'failed' | 'no entry point' | 'not installed';

export interface LoadPlan {
  readonly dependencies: readonly Dependency[];
  /** The directory of the lock file, as a path from the working directory. */
  readonly top: string;
  /**
   * Each dependency's result in the first run, on the current Node, which never fails. Later runs load only those that
   * loaded then, and fail if one does not.
   */
  readonly firstResults?: readonly LoadResult[];
}

export interface LoadJob extends Dependency {
  readonly resultFile: string;
  /** Set in the first run, where a failure is expected of some packages and is not reported. */
  readonly isFirstRun: boolean;
}

export function readPlan(file: string): LoadPlan {
  return JSON.parse(readFileSync(file, 'utf8'));
}

export function writePlan(file: string, plan: LoadPlan): void {
  writeFileSync(file, JSON.stringify(plan));
}
