import { blamedLineReader } from '../report/blamed-line.js';
import { compareText, type Entry } from '../report/entry.js';
import { digest } from '../text/clip.js';
import { locatePackage } from '../warning/paths.js';
import type { Accepted } from './baseline-file.js';

/** One kind of warning in one file, as a run saw it. */
interface Bucket extends Omit<Accepted, 'count' | 'fingerprints'> {
  readonly lines: Map<number, Line>;
}

interface Line {
  readonly fingerprint: string | undefined;
  readonly groups: Entry[];
}

export interface Comparison {
  /** The groups that the baseline does not cover. */
  readonly fresh: Entry[];
  /** How many lines are over the baseline. Where accepted lines were edited too, `fresh` names more than that. */
  readonly excess: number;
  /** Whether `fresh` does name more. */
  readonly isAmbiguous: boolean;
  /** Entries that allow more lines than still occur, with the number to spare as their count. */
  readonly stale: Accepted[];
}

/** The baseline that accepts exactly these groups. */
export function acceptAll(groups: readonly Entry[], root: string): Accepted[] {
  return [...bucketsOf(groups, root)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, { lines, ...kind }]) => ({
      ...kind,
      count: lines.size,
      fingerprints: [...lines.values()].flatMap((line) => line.fingerprint ?? []).sort(),
    }));
}

export function compareWithBaseline(groups: readonly Entry[], baseline: readonly Accepted[], root: string): Comparison {
  const buckets = bucketsOf(groups, root);
  const allowed = new Map(baseline.map((accepted) => [keyOf(accepted), accepted]));
  const suspects: Line[] = [];
  let excess = 0;
  for (const [key, { lines }] of buckets) {
    const { count = 0, fingerprints = [] } = allowed.get(key) ?? {};
    if (lines.size <= count) continue;
    excess += lines.size - count;
    for (const line of unknownLines([...lines.values()], fingerprints.slice(0, count))) suspects.push(line);
  }
  const stale = [...allowed]
    .map(([key, accepted]) => ({ ...accepted, count: accepted.count - (buckets.get(key)?.lines.size ?? 0) }))
    .filter(({ count }) => count > 0);
  return { fresh: suspects.flatMap((line) => line.groups), excess, isAmbiguous: suspects.length > excess, stale };
}

/** Folding drops the text, without which a warning that has no code cannot be told from another. */
export function isBeyondBaseline({ folded, code }: Entry): boolean {
  return folded === true && code === undefined;
}

function bucketsOf(groups: readonly Entry[], root: string): Map<string, Bucket> {
  const readLine = blamedLineReader(root);
  const buckets = new Map<string, Bucket>();
  for (const group of groups) {
    const { name, code, blame } = group;
    const message = code === undefined ? (group.stableMessage ?? group.message) : undefined;
    const kind = { file: blame && stableFile(blame.filename), name, code, message };
    const bucket = buckets.get(keyOf(kind)) ?? { ...kind, lines: new Map<number, Line>() };
    buckets.set(keyOf(kind), bucket);

    const lineno = blame?.lineno ?? 0;
    const text = bucket.lines.has(lineno) ? undefined : readLine(blame);
    const line = bucket.lines.get(lineno) ?? { fingerprint: text && digest(text), groups: [] };
    bucket.lines.set(lineno, line);
    line.groups.push(group);
  }
  return buckets;
}

function unknownLines(lines: readonly Line[], fingerprints: string[]): Line[] {
  return lines.filter(({ fingerprint }) => {
    const index = fingerprint === undefined ? -1 : fingerprints.indexOf(fingerprint);
    if (index >= 0) fingerprints.splice(index, 1);
    return index < 0;
  });
}

/** Where a package is installed depends on its version and on the package manager. */
function stableFile(filename: string): string {
  const located = locatePackage(filename);
  return located === undefined ? filename : `node_modules/${located.name}/${located.inner}`;
}

function keyOf({ file = '', name, code = '', message = '' }: Omit<Bucket, 'lines'>): string {
  return `${file}\0${name}\0${code}\0${message}`;
}
