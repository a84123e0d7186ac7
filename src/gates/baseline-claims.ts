// Which entries of a baseline could accept each warning, and for which line.

import { blamedLineReader } from '../report/blamed-line.js';
import { type Entry, type Line, type Trace, tracesOf } from '../report/entry.js';
import { FORMAT_VERSION } from '../report/files/stored-file.js';
import { baselineKeyOf, baselineKeyText, classOf, lineOf } from '../report/identity.js';
import { groupBy } from '../runtime/group-by.js';
import { digest } from '../text/clip.js';
import type { Accepted, Baseline } from './baseline-file.js';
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

/** A group's need for a place in the baseline. Under an older baseline it has one for each of its traces. */
export interface Claim {
  readonly group: Entry;
  /** The best first. */
  readonly candidates: readonly Candidate[];
}

export function claimsOn({ version, accepted }: Baseline, groups: readonly Entry[], root: string): Claim[] {
  const count = lineCounter(root);
  const byKey = groupBy(accepted, (entry) => baselineKeyText({ ...entry, name: classOf(entry) }));
  const wild = accepted.filter(hasWildcard);
  const byKind = groupBy(accepted, kindKey);

  const olderCandidates = (group: Entry, file: string | undefined, trace: Trace): Candidate[] =>
    (byKind.get(kindKey(group)) ?? []).flatMap((entry) => {
      const isInFile = entry.file === file || (entry.file === undefined && trace.stackless);
      const lines = linesInFileOf(entry, trace);
      // An older version may have watched this process. Its warning could then be that of any file.
      if (group.unwatched && !isInFile)
        return hasTextOf(entry, group, trace) ? { entry, lineno: 0, fingerprint: undefined } : [];
      if ((!isInFile && lines.length === 0) || !hasTextOf(entry, group, trace)) return [];
      const own = entry.file === undefined ? { lineno: 0, fingerprint: undefined } : countedLineOf(group, count);
      const counted = [...(isInFile ? [own] : []), ...lines.map(count)];
      // Of several lines in that file, the entry means the one whose text it knows.
      const known = counted.find(({ fingerprint = '' }) => entry.fingerprints.includes(fingerprint));
      return { entry, ...(known ?? (counted[0] as CountedLine)) };
    });

  return groups.flatMap((group): Claim[] => {
    const key = baselineKeyOf(group);
    const exact = [
      ...(byKey.get(baselineKeyText(key)) ?? []),
      ...wild.filter((entry) => matchesWildcards(entry, key)),
    ].map((entry) => ({
      entry,
      ...countedLineOf(group, count),
    }));
    if (version === FORMAT_VERSION) return [{ group, candidates: exact }];
    return tracesOf(group).map((trace) => {
      const rank = ({ entry }: Candidate): number =>
        entry.message === trace.text ? 0 : exact.some((each) => each.entry === entry) ? 1 : 2;
      return { group, candidates: olderCandidates(group, key.file, trace).sort((a, b) => rank(a) - rank(b)) };
    });
  });
}

export type LineCounter = (line: Line) => CountedLine;

export function lineCounter(root: string): LineCounter {
  const readLine = blamedLineReader(root);
  return (line) => {
    const text = readLine(line);
    return { lineno: line.lineno, fingerprint: text ? digest(text) : undefined };
  };
}

export function countedLineOf(group: Entry, count: LineCounter): CountedLine {
  return group.blame === undefined || group.onLoad
    ? { lineno: lineOf(group), fingerprint: undefined }
    : count(group.blame);
}

function kindKey(entry: Pick<Entry, 'name' | 'code'>): string {
  return `${classOf(entry)}\0${entry.code}`;
}
