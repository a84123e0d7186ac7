import type { Outcome } from '../warning/outcome.js';

/** One group of warnings with one outcome, as plain data. Paths start from the root. */
export interface Entry {
  readonly name: string;
  readonly code?: string | undefined;
  /** Absent when the warning was ignored, or folded into a count. */
  readonly message?: string | undefined;
  /** The message without paths, ids and line numbers, where that differs. */
  readonly stableMessage?: string | undefined;
  readonly detail?: string | undefined;
  readonly filename?: string | undefined;
  readonly lineno?: number | undefined;
  readonly package?: string | undefined;
  readonly packageVersion?: string | undefined;
  readonly blame?: Blame | undefined;
  readonly outcome: Outcome;
  readonly count: number;
  /** Set when the entry stands for warnings past the bound on groups. */
  readonly folded?: true | undefined;
  /** How many of them each test or test file caused. */
  readonly owners: readonly (readonly [owner: string, count: number])[];
}

export interface Blame {
  readonly filename: string;
  readonly lineno: number;
  readonly package?: string | undefined;
}

/** All that a run saw. */
export interface Report {
  readonly entries: readonly Entry[];
  readonly unusedFilters: readonly string[];
  /** Errors from rules that no single test answers for. */
  readonly failures: readonly string[];
  /** Why tswarn may have missed warnings, each with its repair. */
  readonly incomplete: readonly string[];
  /** Whether the run failed, was cut short or is incomplete, so that no baseline may be written from it. */
  readonly failed: boolean;
}

/** Joins the parts of a test's name. The first part is its file. */
export const TITLE_SEPARATOR = ' > ';

export function fileOfTitle(title: string): string {
  return title.split(TITLE_SEPARATOR, 1)[0] as string;
}

/** One of tswarn's own warnings, made by the owner of a run rather than emitted. */
export function noticeEntry(message: string): Entry {
  return { name: 'TswarnWarning', message, outcome: 'collected', count: 1, owners: [] };
}

export function isNotice({ name }: Entry): boolean {
  return name === 'TswarnWarning';
}

/** Whether the summary lists it and the gates count it. */
export function isVisible({ outcome }: Pick<Entry, 'outcome'>): boolean {
  return outcome === 'shown' || outcome === 'collected';
}

export function totalCount(entries: readonly Entry[]): number {
  return entries.reduce((sum, { count }) => sum + count, 0);
}

/** The same on every machine, which `localeCompare` is not. */
export function compareText(a = '', b = ''): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function compareEntries(a: Entry, b: Entry): number {
  return (
    Number(a.folded ?? false) - Number(b.folded ?? false) ||
    Number(a.blame === undefined) - Number(b.blame === undefined) ||
    Number(a.blame?.package !== undefined) - Number(b.blame?.package !== undefined) ||
    compareText(a.blame?.filename, b.blame?.filename) ||
    (a.blame?.lineno ?? 0) - (b.blame?.lineno ?? 0) ||
    compareText(a.name, b.name) ||
    compareText(a.code, b.code) ||
    compareText(a.message, b.message) ||
    compareText(a.outcome, b.outcome)
  );
}
