import { locatePackage } from '../packages/paths.js';
import { blamedLineReader } from '../report/blamed-line.js';
import type { Entry, Line } from '../report/entry.js';
import { compareText, version1AliasesOf } from '../report/entry.js';
import type { BaselineKey } from '../report/identity.js';
import { baselineKeyOf, baselineKeyText, lineOf } from '../report/identity.js';
import { digest } from '../text/clip.js';
import type { Accepted, Baseline } from './baseline-file.js';

/** One sort of warning in one file, as a run saw it. */
interface Bucket {
  readonly sort: BaselineKey;
  readonly lines: Map<number, SeenLine>;
}

interface SeenLine {
  readonly fingerprint: string | undefined;
  readonly groups: Entry[];
}

/** How one format version files a group: under which sorts, at which lines. */
interface Filing {
  placesOf(group: Entry): { sort: BaselineKey; lineno: number; quoted: Line | undefined }[];
  keyOf(sort: BaselineKey): string;
}

export interface Comparison {
  /** The groups that the baseline does not cover. */
  readonly fresh: Entry[];
  /** How many lines are over the baseline. Where accepted lines were edited too, `fresh` names more than that. */
  readonly excess: number;
  /** Whether `fresh` does name more. */
  readonly isAmbiguous: boolean;
  /** The entries that allow more lines than still occur, each with what is left of it. */
  readonly stale: Map<Accepted, Accepted>;
}

const CURRENT: Filing = {
  placesOf: (group) => [
    { sort: baselineKeyOf(group), lineno: lineOf(group), quoted: group.onLoad ? undefined : group.blame },
  ],
  keyOf: baselineKeyText,
};

const VERSION_1: Filing = {
  placesOf: (group) =>
    version1AliasesOf(group).map(({ filename, lineno = 0, text }) => {
      const located = filename === undefined ? undefined : locatePackage(filename);
      const file = located === undefined ? filename : `node_modules/${located.name}/${located.inner}`;
      const quoted = filename === undefined ? undefined : { filename, lineno };
      return { sort: { file, name: group.name, code: group.code, message: text }, lineno, quoted };
    }),
  keyOf: ({ file = '', name, code = '', message = '' }) => `${file}\0${name}\0${code}\0${message}`,
};

/** The entries that accept exactly these groups. */
export function acceptAll(groups: readonly Entry[], root: string): Accepted[] {
  return [...bucketsOf(groups, root, CURRENT)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, { sort, lines }]) => ({ ...sort, count: lines.size, fingerprints: fingerprintsOf(lines) }));
}

export function compareWithBaseline(
  groups: readonly Entry[],
  { version, accepted }: Baseline,
  root: string,
): Comparison {
  const filing = version === 1 ? VERSION_1 : CURRENT;
  const buckets = bucketsOf(groups, root, filing);
  const allowed = new Map(accepted.map((entry) => [filing.keyOf(entry), entry]));
  const suspects: SeenLine[] = [];
  let excess = 0;
  for (const [key, { lines }] of buckets) {
    const { count = 0, fingerprints = [] } = allowed.get(key) ?? {};
    if (lines.size <= count) continue;
    excess += lines.size - count;
    for (const line of unknownLines([...lines.values()], fingerprints.slice(0, count))) suspects.push(line);
  }

  const stale = new Map<Accepted, Accepted>();
  for (const [key, entry] of allowed) {
    const lines = buckets.get(key)?.lines ?? new Map<number, SeenLine>();
    if (lines.size < entry.count)
      stale.set(entry, { ...entry, count: lines.size, fingerprints: fingerprintsOf(lines) });
  }
  const fresh = [...new Set(suspects.flatMap((line) => line.groups))];
  return { fresh, excess: Math.min(excess, fresh.length), isAmbiguous: suspects.length > excess, stale };
}

/** Folding drops the text, without which a warning that has no code cannot be told from another. */
export function isBeyondBaseline({ folded, code }: Entry): boolean {
  return folded === true && code === undefined;
}

function bucketsOf(groups: readonly Entry[], root: string, { placesOf, keyOf }: Filing): Map<string, Bucket> {
  const readLine = blamedLineReader(root);
  const buckets = new Map<string, Bucket>();
  for (const group of groups) {
    for (const { sort, lineno, quoted } of placesOf(group)) {
      const key = keyOf(sort);
      const bucket = buckets.get(key) ?? { sort, lines: new Map<number, SeenLine>() };
      buckets.set(key, bucket);
      const text = bucket.lines.has(lineno) ? undefined : readLine(quoted);
      const line = bucket.lines.get(lineno) ?? { fingerprint: text && digest(text), groups: [] };
      bucket.lines.set(lineno, line);
      line.groups.push(group);
    }
  }
  return buckets;
}

function fingerprintsOf(lines: Map<number, SeenLine>): string[] {
  return [...lines.values()].flatMap((line) => line.fingerprint || []).sort();
}

function unknownLines(lines: readonly SeenLine[], fingerprints: string[]): SeenLine[] {
  return lines.filter(({ fingerprint }) => {
    const index = fingerprint === undefined ? -1 : fingerprints.indexOf(fingerprint);
    if (index >= 0) fingerprints.splice(index, 1);
    return index < 0;
  });
}
