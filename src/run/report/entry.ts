import type { Line } from '../../base/text/line.js';
import type { AuditShare, Outcome } from '../../core/warning/outcome.js';
import type { FieldValues } from './entry-fields.js';
import type { Update, Upgrade } from './upgrade-outcome.js';

/** One group of warnings with one outcome, as plain data. Paths are relative to the root. */
export interface Entry extends FieldValues {
  readonly name: string;
  readonly code?: string | undefined;
  readonly outcome: Outcome;
  /** Set only while an audit gathers its entries. No report has it. */
  readonly auditShare?: AuditShare | undefined;
  readonly count: number;
  /** How many of them each test or test file caused. */
  readonly owners: readonly (readonly [owner: string, count: number])[];
  /** Other texts and lines by which an older baseline may identify these warnings. Absent if there are none. */
  readonly traces?: readonly Trace[] | undefined;
}

/** Raw facts about a warning, which do not depend on how a version of tswarn assigns blame or masks text. */
export interface Trace {
  /** The text before masking, with paths from the root. Present only where there is no code. */
  readonly text?: string | undefined;
  /** The lines on its stack, with the blamed line first. */
  readonly lines: readonly Line[];
  /** Set if the lines were inferred, because none was on the stack. */
  readonly stackless?: true | undefined;
}

/** What a run was able to see. */
export interface RunCoverage {
  /** The major versions of Node that it ran on. */
  readonly nodes: readonly number[];
  /** The sources that were turned on, such as `console.warn`. */
  readonly sources: readonly string[];
  /** The major version of Node whose removals it checked for. */
  readonly target?: number | undefined;
}

/** One of the runs that a merged report was made from. */
export interface MergedRun {
  /** A digest of its report's content and base name. */
  readonly id: string;
  /** Its report, as a path from the directory in which it was first merged. */
  readonly file: string;
  /** Its root, as a path from the root of the merged report. */
  readonly root: string;
  readonly coverage: RunCoverage;
}

/** Everything that a run saw. */
export interface Report {
  /** The root, as a path from the top of its repository. Absent outside any. */
  readonly root?: string | undefined;
  /** For a merge, the union over its runs. Gates must use `coverageOfEachRun` instead. */
  readonly coverage: RunCoverage;
  /** Present only in a merge. */
  readonly runs?: readonly MergedRun[] | undefined;
  readonly entries: readonly Entry[];
  /** Whether the command's stderr was read. If not, warnings from unwatched processes were missed. */
  readonly hasReadStderr?: boolean | undefined;
  readonly unusedFilters: readonly string[];
  /**
   * The `ignore` rules that matched. Absent from older reports, where any rule not in `unusedFilters` may have matched.
   */
  readonly usedFilters?: readonly string[] | undefined;
  /** The `ignore` rules from `useFilters()` that matched nothing, and those that matched, each with its line. */
  readonly unusedMarks?: readonly string[];
  readonly usedMarks?: readonly string[];
  /** Errors from `error` rules that could not be attributed to a running test. */
  readonly failures: readonly string[];
  /** The reasons why tswarn may have missed warnings, each with its fix. */
  readonly incomplete: readonly string[];
  /** Whether the run failed, was cut short or is incomplete, so that no baseline may be written from it. */
  readonly failed: boolean;
  readonly upgrade?: Upgrade | undefined;
  /** The updates that fix something come first, in the order in which to run their commands. */
  readonly updates?: readonly Update[] | undefined;
  /** Why the search for updates ended before it had tried all that it meant to. */
  readonly searchStopped?: string | undefined;
}

export function coverageOfEachRun({ runs, coverage }: Report): RunCoverage[] {
  return runs?.map((run) => run.coverage) ?? [coverage];
}

/** Joins the parts of a test's name. The first part is its file. */
export const TITLE_SEPARATOR = ' > ';

export function fileOfTitle(title: string): string {
  return title.split(TITLE_SEPARATOR, 1)[0] as string;
}

/** Creates an entry for a notice from the run's main process, which is not emitted as a warning. */
export function noticeEntry(message: string): Entry {
  return { name: 'TswarnWarning', message, outcome: 'collected', count: 1, owners: [] };
}

export function isNotice({ name }: Entry): boolean {
  return name === 'TswarnWarning';
}

/** Whether the summary lists it. */
export function isVisible({ outcome }: Pick<Entry, 'outcome'>): boolean {
  return outcome === 'shown' || outcome === 'collected';
}

export function totalCount(entries: readonly Entry[]): number {
  return entries.reduce((sum, { count }) => sum + count, 0);
}

/** Orders texts by code unit, since the order of `localeCompare` differs between machines. */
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

export function tracesOf({ traces, blame, code, stableMessage, message }: Entry): readonly Trace[] {
  const lines = blame === undefined ? [] : [{ filename: blame.filename, lineno: blame.lineno }];
  return traces ?? [{ text: code === undefined ? (stableMessage ?? message) : undefined, lines }];
}

export function traceKey({ text, lines, stackless }: Trace): string {
  return [text, stackless, ...lines.map(({ filename, lineno }) => `${filename}:${lineno}`)].join('\0');
}

/** Returns the entry with these traces, or with none if they only repeat its blame and text. */
export function withTraces(entry: Entry, traces: readonly Trace[]): Entry {
  const bare = { ...entry, traces: undefined };
  const [implied] = tracesOf(bare).map(traceKey);
  return traces.every((trace) => traceKey(trace) === implied) ? bare : { ...entry, traces };
}

/** Something to tell the user below the summary. */
export interface GateMessage {
  readonly isFailure: boolean;
  readonly text: string;
  readonly items?: readonly string[];
  /** Whether to print it on one line, without its items, unless `--verbose` is given. */
  readonly isBrief?: boolean;
  readonly advice?: string;
  /** The groups that a failure is about, which a format may mark on their lines. */
  readonly groups?: readonly Entry[];
}

/** The result of applying the gates to a report. */
export interface Judgement {
  /** What to list: every group, or with a baseline those that it does not cover. */
  readonly groups: readonly Entry[];
  /** tswarn's own warnings about the run, and advisory ones. They are listed, but no gate counts them. */
  readonly notices: readonly Entry[];
  readonly gateMessages: readonly GateMessage[];
}
