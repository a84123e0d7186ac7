import type { Line } from '../../base/text/line.js';
import type { AuditShare, Outcome } from '../../core/warning/outcome.js';
import type { Update, Upgrade } from './upgrade-outcome.js';

/** One group of warnings with one outcome, as plain data. Paths start from the root. */
export interface Entry {
  readonly name: string;
  readonly code?: string | undefined;
  /** Absent when the warning was ignored, or folded into a count. */
  readonly message?: string | undefined;
  /** The text that it is known by, with its changing parts masked, where that differs from the message. */
  readonly stableMessage?: string | undefined;
  readonly detail?: string | undefined;
  readonly filename?: string | undefined;
  readonly lineno?: number | undefined;
  readonly package?: string | undefined;
  readonly packageVersion?: string | undefined;
  readonly blame?: Blame | undefined;
  /**
   * The file that it is known by, where the blame's path would be masked or cut short: a file of the project that was
   * there before the run, or one of a package that lies outside `node_modules`.
   */
  readonly stableFile?: string | undefined;
  readonly caller?: Line | undefined;
  readonly via?: readonly string[] | undefined;
  /** Where it is not known which loaded the blamed package: the direct dependencies that bring it, besides that of `via`. */
  readonly otherWays?: readonly string[] | undefined;
  /** The package between the project's blamed line and the raiser. */
  readonly through?: string | undefined;
  /** Set for what a package says once, as it loads. */
  readonly onLoad?: true | undefined;
  /** Set for a line of the tool that ran the project, such as its test runner. */
  readonly ofTool?: true | undefined;
  /** Set for what is listed, and counts for no gate. */
  readonly advisory?: true | undefined;
  /** Set only while an audit gathers its entries. No report has it. */
  readonly auditShare?: AuditShare | undefined;
  /** Set for what an unwatched process printed, which has no line. */
  readonly unwatched?: true | undefined;
  readonly outcome: Outcome;
  /** Set on a repeat that the gates count, since only a rule kept it from being shown. */
  readonly gated?: true | undefined;
  /** What an older baseline may know its members by, where that is more than its blame and its masked text. */
  readonly traces?: readonly Trace[] | undefined;
  readonly count: number;
  /** Set when the entry stands for warnings past the bound on groups. */
  readonly folded?: true | undefined;
  /** How many of them each test or test file caused. */
  readonly owners: readonly (readonly [owner: string, count: number])[];
}

/** What holds of a warning whichever way a version of tswarn blames it and masks its text. */
export interface Trace {
  /** The text before masking, with paths from the root. Present only where there is no code. */
  readonly text?: string | undefined;
  /** The lines that it came through, with the blame first. */
  readonly lines: readonly Line[];
  /** Set when none of them was on the stack. */
  readonly stackless?: true | undefined;
}

export interface Blame extends Line {
  readonly package?: string | undefined;
}

/** What a run was able to see. */
export interface RunCoverage {
  /** The major versions of Node that it ran on. */
  readonly nodes: readonly number[];
  /** The sources that were turned on, such as `console.warn`. */
  readonly sources: readonly string[];
  /** The major version that it looked ahead to. */
  readonly target?: number | undefined;
}

/** All that a run saw. */
export interface Report {
  /** The root, as a path from the top of its repository. Absent outside any. */
  readonly root?: string | undefined;
  readonly coverage: RunCoverage;
  readonly entries: readonly Entry[];
  /** Whether the command's stderr was read, without which no unwatched warning can be seen. */
  readonly hasReadStderr?: boolean | undefined;
  readonly unusedFilters: readonly string[];
  /** The `ignore` marks, each as its text and its line, that matched nothing, and those that did match. */
  readonly unusedMarks?: readonly string[];
  readonly usedMarks?: readonly string[];
  /** Errors from rules that no single test answers for. */
  readonly failures: readonly string[];
  /** Why tswarn may have missed warnings, each with its repair. */
  readonly incomplete: readonly string[];
  /** Whether the run failed, was cut short or is incomplete, so that no baseline may be written from it. */
  readonly failed: boolean;
  readonly upgrade?: Upgrade | undefined;
  /** Those that fix something come first, in the order in which to type their commands. */
  readonly updates?: readonly Update[] | undefined;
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

/** The entry with these traces, which it leaves out if they go without saying. */
export function withTraces(entry: Entry, traces: readonly Trace[]): Entry {
  const bare = { ...entry, traces: undefined };
  const [implied] = tracesOf(bare).map(traceKey);
  return traces.every((trace) => traceKey(trace) === implied) ? bare : { ...entry, traces };
}
