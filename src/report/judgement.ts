import type { Entry } from './entry.js';

/** Something to tell the user below the summary. */
export interface Finding {
  readonly isFailure: boolean;
  readonly text: string;
  readonly items?: readonly string[];
  readonly advice?: string;
}

/** What the gates made of a report. */
export interface Judgement {
  /** What to list: every group, or with a baseline those that it does not cover. */
  readonly groups: readonly Entry[];
  /** Whether those are new to a baseline. */
  readonly areNew: boolean;
  /** tswarn's own warnings about the run. They are listed, but no gate counts them. */
  readonly notices: readonly Entry[];
  readonly findings: readonly Finding[];
}
