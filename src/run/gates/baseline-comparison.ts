import type { Entry } from '../report/entry.js';
import { type BaselineKey, baselineKeyOf, baselineKeyText, baselineLineKey, lineOf } from '../report/identity.js';
import {
  type Candidate,
  type Claim,
  type CountedLine,
  claimsOn,
  countedLineOf,
  lineCounter,
} from './baseline-claims.js';
import type { Accepted, Baseline } from './baseline-file.js';
import { mergeAccepted } from './baseline-file.js';
import { isInPackage, Vacancies } from './baseline-moves.js';
import { withBuiltFilesMasked } from './built-files.js';
import { hasWildcard, keyKeepingWildcards } from './wildcards.js';

export interface Comparison {
  /** The groups that the baseline does not cover. */
  readonly fresh: Entry[];
  /** How many lines are over the baseline. Where accepted lines were edited too, `fresh` names more than that. */
  readonly excess: number;
  /** Whether `fresh` does name more. */
  readonly isAmbiguous: boolean;
  /** The entries that allow more lines than still occur, each with what is left of it. */
  readonly stale: Map<Accepted, Accepted>;
  /** Whether an entry counts as one line what are several today. */
  readonly foldsLines: boolean;
}

/** One of the lines that an entry allows, and the groups that have taken it. */
interface Slot extends CountedLine {
  readonly groups: Entry[];
  /** Whether the entry knows the text of this line. */
  readonly isKnown: boolean;
}

/** The entries that accept exactly these groups, with the wildcards of those before. */
export function acceptAll(groups: readonly Entry[], root: string, before: readonly Accepted[]): Accepted[] {
  const wild = before.filter(hasWildcard);
  const count = lineCounter(root);
  const entries = new Map<string, { key: Omit<Accepted, 'count' | 'fingerprints'>; lines: Map<number, CountedLine> }>();
  for (const group of withBuiltFilesMasked(groups, root)) {
    const key = keyKeepingWildcards(group, wild);
    const entry = entries.get(baselineKeyText(key)) ?? { key: { ...key, unwatched: undefined }, lines: new Map() };
    entries.set(baselineKeyText(key), entry);
    if (group.unwatched) entry.key = { ...entry.key, unwatched: true };
    if (!entry.lines.has(lineOf(group))) entry.lines.set(lineOf(group), countedLineOf(group, count));
  }
  return mergeAccepted(
    [...entries.values()].map(({ key, lines }) => allowing(key, [...lines.values()])),
    [],
  );
}

export function compareWithBaseline(groups: readonly Entry[], baseline: Baseline, root: string): Comparison {
  const slots = new Map(baseline.accepted.map((entry) => [entry, new Map<number | string, Slot>()]));
  const slotsOf = (entry: Accepted): Slot[] => [...(slots.get(entry)?.values() ?? [])];
  const isKnown = ({ entry, fingerprint }: Candidate): boolean =>
    entry.fingerprints.filter((each) => each === fingerprint).length >
    slotsOf(entry).filter((slot) => slot.fingerprint === fingerprint).length;

  /** Gives each claim the slot of its line, or else a free one. Returns those that are left without. */
  const settle = (claims: readonly Claim[], onlyKnown: boolean): Claim[] =>
    claims.filter(({ group, candidates }) => {
      for (const candidate of candidates) {
        const { entry, lineno, fingerprint } = candidate;
        const taken = slots.get(entry) as Map<number | string, Slot>;
        if (!taken.has(lineno) && taken.size < entry.count && (!onlyKnown || isKnown(candidate)))
          taken.set(lineno, { lineno, fingerprint, groups: [], isKnown: onlyKnown });
        if (taken.get(lineno)?.groups.push(group)) return false;
      }
      return true;
    });

  /** Gives the lines that have moved the slots of their old files. Returns the other claims. */
  const follow = (claims: readonly Claim[], inPackages: boolean): Claim[] => {
    if (claims.length === 0) return [];
    const [vacancies, count, moved] = [new Vacancies(root), lineCounter(root), new Map<string, Slot>()];
    for (const [entry, taken] of slots) {
      if (taken.size < entry.count && isInPackage(entry) === inPackages)
        vacancies.add(entry, entry.count - taken.size, without(entry.fingerprints, slotsOf(entry)));
    }
    return claims.filter(({ group }) => {
      const [place, line] = [baselineLineKey(group), countedLineOf(group, count)];
      const entry = moved.has(place) ? undefined : vacancies.take(baselineKeyOf(group), line.fingerprint);
      if (entry !== undefined) {
        moved.set(place, { ...line, groups: [], isKnown: true });
        slots.get(entry)?.set(place, moved.get(place) as Slot);
      }
      return !moved.get(place)?.groups.push(group);
    });
  };

  // Those with the least choice go first, and lines that the baseline knows before the rest, so that the new are left.
  const claims = claimsOn(baseline, groups, root).sort((a, b) => a.candidates.length - b.candidates.length);
  const leftOver = follow(settle(follow(settle(claims, true), false), false), true);

  const overfull = new Set(leftOver.flatMap(({ candidates }) => candidates.map(({ entry }) => entry)));
  const edited = [...overfull].flatMap(slotsOf).filter((slot) => !slot.isKnown);
  const suspects = new Set([...leftOver.map(({ group }) => group), ...edited.flatMap((slot) => slot.groups)]);
  const stale = baseline.accepted.filter((entry) => slotsOf(entry).length < entry.count);
  return {
    fresh: groups.filter((group) => suspects.has(group)),
    excess: countLines(leftOver.map(({ group }) => group)),
    isAmbiguous: edited.length > 0,
    stale: new Map(stale.map((entry) => [entry, allowing(entry, slotsOf(entry))])),
    foldsLines: baseline.accepted
      .flatMap(slotsOf)
      .some(({ groups }) => groups.length > 1 && countBlamedLines(withBuiltFilesMasked(groups, root)) > 1),
  };
}

/** Folding drops the text, without which a warning that has no code cannot be told from another. */
export function isBeyondBaseline({ folded, code }: Entry): boolean {
  return folded === true && code === undefined;
}

function allowing<Key extends BaselineKey>(key: Key, lines: readonly CountedLine[]): Key & Accepted {
  const fingerprints = lines.flatMap((line) => line.fingerprint ?? []).sort();
  return { ...key, count: lines.length, fingerprints, linenos: lines.map(({ lineno }) => lineno) };
}

/** Each line takes away one fingerprint like its own. */
function without(fingerprints: readonly string[], lines: readonly CountedLine[]): string[] {
  const left = [...fingerprints];
  for (const { fingerprint = '' } of lines) if (left.includes(fingerprint)) left.splice(left.indexOf(fingerprint), 1);
  return left;
}

function countLines(groups: readonly Entry[]): number {
  return new Set(groups.map(baselineLineKey)).size;
}

function countBlamedLines(groups: readonly Entry[]): number {
  return new Set(groups.map((group) => `${baselineKeyOf(group).file}\0${lineOf(group)}`)).size;
}
