// Compares a run with a baseline. An entry with a count of 2 has two allowances, each of which covers one source line.
// A warning is new if every entry that matches it has run out of allowances.

import type { Entry } from '../report/entry.js';
import { type BaselineKey, baselineKeyOf, baselineKeyText, baselineLineKey, lineOf } from '../report/identity.js';
import { type Accepted, type Baseline, mergeAccepted } from './baseline-file.js';
import { type CountedLine, countedLineOf, type Match, matchOccurrences, type Occurrence } from './baseline-matching.js';
import { isInPackage, MovableAllowances, withBuiltFilesMasked } from './baseline-moves.js';
import { hasWildcard, keyKeepingWildcards } from './wildcards.js';

export interface Comparison {
  /** The groups that the baseline does not accept. */
  readonly newGroups: Entry[];
  /** How many lines more there are than the baseline allows. */
  readonly newLineCount: number;
  /** Set if accepted lines were also edited. Edited and added lines cannot be told apart, so `newGroups` has both. */
  readonly isAmbiguous: boolean;
  /** The entries that allow more lines than still occur. Each maps to the entry that a prune would leave. */
  readonly stale: Map<Accepted, Accepted>;
  /** Whether an entry of an older version accepts several lines with one allowance. */
  readonly foldsLines: boolean;
}

export function compareWithBaseline(groups: readonly Entry[], baseline: Baseline, root: string): Comparison {
  const allowances = new Allowances(root);
  // The occurrences with the fewest matches choose first, and so do the lines that are most certainly old ones.
  // What is left without an allowance is then the likeliest to be new.
  let left = matchOccurrences(baseline, groups, root).sort((a, b) => a.matches.length - b.matches.length);
  left = allowances.acceptUnchangedLines(left);
  left = allowances.acceptMovedLines(
    left,
    baseline.accepted.filter((entry) => !isInPackage(entry)),
  );
  left = allowances.acceptEditedLines(left);
  left = allowances.acceptMovedLines(left, baseline.accepted.filter(isInPackage));

  const exhausted = new Set(left.flatMap(({ matches }) => matches.map(({ entry }) => entry)));
  const edited = [...exhausted].flatMap((entry) => allowances.usedOf(entry)).filter(({ isEdited }) => isEdited);
  const suspects = new Set([...left.map(({ group }) => group), ...edited.flatMap((allowance) => allowance.groups)]);
  const stale = baseline.accepted.filter((entry) => allowances.unusedCountOf(entry) > 0);
  return {
    newGroups: groups.filter((group) => suspects.has(group)),
    newLineCount: new Set(left.map(({ group }) => baselineLineKey(group))).size,
    isAmbiguous: edited.length > 0,
    stale: new Map(stale.map((entry) => [entry, entryFor(entry, allowances.usedOf(entry))])),
    foldsLines: baseline.accepted
      .flatMap((entry) => allowances.usedOf(entry))
      .some((allowance) => allowance.groups.length > 1 && countBlamedLines(allowance.groups, root) > 1),
  };
}

/** The entries that accept exactly these groups. They keep the wildcards of the `earlier` entries. */
export function acceptAll(groups: readonly Entry[], root: string, earlier: readonly Accepted[]): Accepted[] {
  const withWildcard = earlier.filter(hasWildcard);
  const entries = new Map<string, { key: Omit<Accepted, 'count' | 'fingerprints'>; lines: Map<number, CountedLine> }>();
  for (const group of withBuiltFilesMasked(groups, root)) {
    const key = keyKeepingWildcards(group, withWildcard);
    const entry = entries.get(baselineKeyText(key)) ?? { key: { ...key, unwatched: undefined }, lines: new Map() };
    entries.set(baselineKeyText(key), entry);
    if (group.unwatched) entry.key = { ...entry.key, unwatched: true };
    if (!entry.lines.has(lineOf(group))) entry.lines.set(lineOf(group), countedLineOf(group, root));
  }
  return mergeAccepted(
    [...entries.values()].map(({ key, lines }) => entryFor(key, [...lines.values()])),
    [],
  );
}

/** Past the bound on groups, a warning loses its text. If it has no code either, no entry could identify it. */
export function isBeyondBaseline({ folded, code }: Entry): boolean {
  return folded === true && code === undefined;
}

/** An allowance that is in use, with the line and the groups that it covers. */
interface Allowance extends CountedLine {
  readonly groups: Entry[];
  /** Whether the line's text is none of those that the entry was written for. */
  readonly isEdited: boolean;
}

/** Hands out the allowances of a baseline's entries. Each `accept…` method returns the occurrences that got none. */
class Allowances {
  /** For each entry: by line number, or by file and line number for a line that has moved to another file. */
  readonly #used = new Map<Accepted, Map<number | string, Allowance>>();

  constructor(readonly root: string) {}

  usedOf(entry: Accepted): Allowance[] {
    return [...this.#usedByLine(entry).values()];
  }

  unusedCountOf(entry: Accepted): number {
    return entry.count - this.#usedByLine(entry).size;
  }

  /** Accepts the lines whose fingerprints are in the entries that they match. */
  acceptUnchangedLines(occurrences: readonly Occurrence[]): Occurrence[] {
    return occurrences.filter(({ group, matches }) => !matches.some((match) => this.#use(match, group, 'unchanged')));
  }

  /** Accepts any line whose entry still has an allowance, since an edit leaves the count of lines as it was. */
  acceptEditedLines(occurrences: readonly Occurrence[]): Occurrence[] {
    return occurrences.filter(({ group, matches }) => !matches.some((match) => this.#use(match, group, 'edited')));
  }

  /** Accepts the lines that have come from the file of one of these entries. */
  acceptMovedLines(occurrences: readonly Occurrence[], entries: readonly Accepted[]): Occurrence[] {
    if (occurrences.length === 0) return [];
    const movable = new MovableAllowances(this.root);
    for (const entry of entries.filter((each) => this.unusedCountOf(each) > 0))
      movable.add(entry, this.unusedCountOf(entry), this.#unusedFingerprintsOf(entry));

    const moved = new Map<string, Allowance>();
    return occurrences.filter(({ group }) => {
      const place = baselineLineKey(group);
      if (!moved.has(place)) {
        const line = countedLineOf(group, this.root);
        const entry = movable.take(baselineKeyOf(group), line.fingerprint);
        if (entry === undefined) return true;
        const allowance = { ...line, groups: [], isEdited: false };
        moved.set(place, allowance);
        this.#usedByLine(entry).set(place, allowance);
      }
      moved.get(place)?.groups.push(group);
      return false;
    });
  }

  /** Returns whether the match's line has an allowance, or could get one. Groups on one line share it. */
  #use({ entry, lineno, fingerprint }: Match, group: Entry, line: 'unchanged' | 'edited'): boolean {
    const used = this.#usedByLine(entry);
    if (!used.has(lineno)) {
      if (this.unusedCountOf(entry) <= 0) return false;
      if (line === 'unchanged' && !this.#hasUnusedFingerprint(entry, fingerprint)) return false;
      used.set(lineno, { lineno, fingerprint, groups: [], isEdited: line === 'edited' });
    }
    used.get(lineno)?.groups.push(group);
    return true;
  }

  #hasUnusedFingerprint(entry: Accepted, fingerprint: string | undefined): boolean {
    const storedCount = entry.fingerprints.filter((each) => each === fingerprint).length;
    return storedCount > this.usedOf(entry).filter((allowance) => allowance.fingerprint === fingerprint).length;
  }

  #unusedFingerprintsOf(entry: Accepted): string[] {
    const unused = [...entry.fingerprints];
    for (const { fingerprint = '' } of this.usedOf(entry))
      if (unused.includes(fingerprint)) unused.splice(unused.indexOf(fingerprint), 1);
    return unused;
  }

  #usedByLine(entry: Accepted): Map<number | string, Allowance> {
    const used = this.#used.get(entry) ?? new Map();
    this.#used.set(entry, used);
    return used;
  }
}

function entryFor<Key extends BaselineKey>(key: Key, lines: readonly CountedLine[]): Key & Accepted {
  const fingerprints = lines.flatMap((line) => line.fingerprint ?? []).sort();
  return { ...key, count: lines.length, fingerprints, linenos: lines.map(({ lineno }) => lineno) };
}

function countBlamedLines(groups: readonly Entry[], root: string): number {
  const lines = withBuiltFilesMasked(groups, root).map((group) => `${baselineKeyOf(group).file}\0${lineOf(group)}`);
  return new Set(lines).size;
}
