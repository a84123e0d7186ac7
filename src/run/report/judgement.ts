import type { Entry } from './entry.js';

/** Something to tell the user below the summary. */
export interface Remark {
  readonly isFailure: boolean;
  readonly text: string;
  readonly items?: readonly string[];
  /** Whether it takes one line, without its items, unless all is asked for. */
  readonly isBrief?: boolean;
  readonly advice?: string;
  /** The groups that a failure is about, which a format may mark on their lines. */
  readonly groups?: readonly Entry[];
}

/** What the gates made of a report. */
export interface Judgement {
  /** What to list: every group, or with a baseline those that it does not cover. */
  readonly groups: readonly Entry[];
  /** tswarn's own warnings about the run, and advisory ones. They are listed, but no gate counts them. */
  readonly notices: readonly Entry[];
  readonly remarks: readonly Remark[];
}
