// Which entries of a baseline could accept each warning, and for which line.

import { groupBy } from '../../base/runtime/group-by.js';
import { lazy } from '../../base/runtime/memoize.js';
import { digest } from '../../base/text/clip.js';
import type { Line } from '../../base/text/line.js';
import { blamedLineReader } from '../report/blamed-line.js';
import { type Entry, type Trace, tracesOf } from '../report/entry.js';
import { baselineKeyOf, baselineKeyText, classOf, lineOf, withMaskedFile } from '../report/identity.js';
import { maskPath } from '../report/mask-path.js';
import type { Accepted, Baseline } from './baseline-file.js';
import { isRebuilt } from './built-files.js';
import { hasTextOf, linesInFileOf } from './older-baselines.js';
import { hasWildcard, matchesWildcards } from './wildcards.js';

/** A line as a baseline counts it. */
export interface CountedLine {
  readonly lineno: number;
  readonly fingerprint: string | undefined;
}

export interface Candidate extends CountedLine {
  readonly entry: Accepted;
}

/** A group's need for a slot in the baseline. Under an older baseline it has one for each of its traces. */
export interface Claim {
  readonly group: Entry;
  /** The best first. */
  readonly candidates: readonly Candidate[];
}

const FIRST_WITH_TODAYS_BLAME = 3;
const NO_LINE: CountedLine = { lineno: 0, fingerprint: undefined };

export function claimsOn({ version, accepted }: Baseline, groups: readonly Entry[], root: string): Claim[] {
  const count = lineCounter(root);
  const entriesOf = entryFinder(accepted, root);
  const byKind = groupBy(accepted, kindKey);
  const traced = (group: Entry, trace: Trace): Candidate[] =>
    (byKind.get(kindKey(group)) ?? []).flatMap((entry) => candidateByTrace(entry, group, trace, count) ?? []);

  const exact = groups.map((group): Claim => {
    const line = countedLineOf(group, count);
    return { group, candidates: entriesOf(group, line).map((entry) => ({ entry, ...line })) };
  });
  if (version >= FIRST_WITH_TODAYS_BLAME) {
    // A hint may have moved the blame since the entry was written, which then has no group of its own.
    const taken = new Set(exact.flatMap(({ candidates }) => candidates.map(({ entry }) => entry)));
    const moved = (group: Entry): Candidate[] =>
      tracesOf(group)
        .flatMap((trace) => traced(group, trace))
        .filter((each) => !taken.has(each.entry) && isSameWarning(each, group));
    return exact.map((claim) =>
      claim.candidates.length > 0 || taken.size === accepted.length
        ? claim
        : { ...claim, candidates: moved(claim.group) },
    );
  }

  return exact.flatMap(({ group, candidates }) =>
    tracesOf(group).map((trace) => {
      const rank = ({ entry }: Candidate): number =>
        entry.message === trace.text ? 0 : candidates.some((each) => each.entry === entry) ? 1 : 2;
      return { group, candidates: traced(group, trace).sort((a, b) => rank(a) - rank(b)) };
    }),
  );
}

/** A line of the project that a warning merely came through proves nothing, unless the entry knows its text. */
function isSameWarning({ entry, fingerprint = '' }: Candidate, group: Entry): boolean {
  const { file = 'node_modules/', fingerprints } = entry;
  return (
    !group.unwatched &&
    (file.startsWith('node_modules/') || file === baselineKeyOf(group).file || fingerprints.includes(fingerprint))
  );
}

/** Finds the entries that have a group's key, with its file's own name or its masked one, or that fit it by a wildcard. */
function entryFinder(accepted: readonly Accepted[], root: string): (group: Entry, line: CountedLine) => Accepted[] {
  const keyText = (entry: Accepted, file = entry.file): string =>
    baselineKeyText({ ...entry, file, name: classOf(entry) });
  const byKey = groupBy(accepted, (entry) => keyText(entry));
  const byMask = lazy(() => groupBy(accepted, (entry) => keyText(entry, entry.file && maskPath(entry.file, false))));
  const wild = accepted.filter(hasWildcard);

  return (group, { fingerprint }) => {
    const key = baselineKeyOf(group);
    const masked = group.stableFile === undefined ? key : baselineKeyOf(withMaskedFile(group));
    const alike = masked.file?.includes('<') ? (byMask().get(baselineKeyText(masked)) ?? []) : [];
    const found = [
      ...[key, masked].flatMap((each) => byKey.get(baselineKeyText(each)) ?? []),
      ...alike.filter((entry) => entry.file === group.blame?.filename || isRebuilt(entry, fingerprint, root)),
      ...wild.filter((entry) => matchesWildcards(entry, key) || matchesWildcards(entry, masked)),
    ];
    return [...new Set(found)];
  };
}

/** The line for which an entry would accept a group, if an older version could have written it for this trace. */
function candidateByTrace(entry: Accepted, group: Entry, trace: Trace, count: LineCounter): Candidate | undefined {
  const isInFile =
    entry.file === baselineKeyOf(withMaskedFile(group)).file || (entry.file === undefined && trace.stackless);
  if (entry.file === `node_modules/${group.package}` && group.blame?.package === group.package)
    return hasTextOf(entry, group, trace) ? { entry, ...NO_LINE } : undefined;
  const lines = linesInFileOf(entry, trace);
  // An older version may have watched this process. Its warning could then be that of any file.
  if (group.unwatched && !isInFile) return hasTextOf(entry, group, trace) ? { entry, ...NO_LINE } : undefined;
  if ((!isInFile && lines.length === 0) || !hasTextOf(entry, group, trace)) return undefined;

  const own = entry.file === undefined ? NO_LINE : countedLineOf(group, count);
  const counted = [...(isInFile ? [own] : []), ...lines.map(count)];
  // Of several lines in that file, the entry means the one whose text it knows.
  const known = counted.find(({ fingerprint = '' }) => entry.fingerprints.includes(fingerprint));
  return { entry, ...(known ?? (counted[0] as CountedLine)) };
}

export type LineCounter = (line: Line) => CountedLine;

export function lineCounter(root: string): LineCounter {
  const readLine = blamedLineReader(root);
  return (line) => {
    const text = readLine(line);
    return { lineno: line.lineno, fingerprint: text ? digest(text.normalize()) : undefined };
  };
}

export function countedLineOf(group: Entry, count: LineCounter): CountedLine {
  return group.blame === undefined || group.onLoad
    ? { lineno: lineOf(group), fingerprint: undefined }
    : count(group.blame);
}

function kindKey(entry: Pick<Entry, 'name' | 'code' | 'message'>): string {
  return `${classOf(entry)}\0${entry.code}`;
}
