import { dirname, resolve } from 'node:path';
import { fromRoot, isInside } from '../../base/packages/paths.js';
import { attempt } from '../../base/runtime/debug.js';
import { groupBy } from '../../base/runtime/group-by.js';
import { isRecord } from '../../base/runtime/is-record.js';
import { lazy } from '../../base/runtime/memoize.js';
import { readText, realPath } from '../../base/runtime/root.js';
import { digest } from '../../base/text/clip.js';
import { fileError, hasConflict, parseJson, readAnyText, readTextFile } from '../../settings/text-file.js';
import { compareText, type RunCoverage } from '../report/entry.js';
import { writeOutput } from '../report/files/output-file.js';
import {
  type Fields,
  fieldsOf,
  readCoverage,
  type StoredKind,
  storeCoverage,
  storedPath,
} from '../report/files/stored-file.js';
import { type BaselineKey, baselineKeyText } from '../report/identity.js';
import { formatLikeNeighbours } from './json-style.js';

export interface Baseline {
  /** An older file keeps its version until it is updated. older-baselines.ts explains how it is compared. */
  readonly version: number;
  /** The root, as a path from the top of its repository. */
  readonly root: string | undefined;
  /** The root, relative to the file's directory. Used outside a repository. */
  readonly rootFromFile?: string | undefined;
  /** What the run that wrote it was able to see. */
  readonly coverage: RunCoverage;
  readonly accepted: readonly Accepted[];
}

/** One entry of a baseline: one kind of warning in one file. */
export interface Accepted extends BaselineKey {
  /** Set for a warning that an unwatched process printed. A run whose stderr is a terminal cannot see those. */
  readonly unwatched?: true | undefined;
  /** How many distinct lines may cause it. */
  readonly count: number;
  /** Digests of the text of those lines. They show which line is new, and which has moved to another file. */
  readonly fingerprints: readonly string[];
  /** The stored rows, in a file of version 4 or later. */
  readonly rows?: Rows | undefined;
  /** The line numbers at which the current run found this warning. Not stored. */
  readonly linenos?: readonly number[];
}

export const BASELINE: StoredKind = {
  noun: 'baseline',
  version: 5,
  maxMegabytes: 32,
  whenMissing: 'Create it with --update-baseline or TSWARN_UPDATE_BASELINE=1.',
  whenDamaged: 'Check the path. If it is the baseline, restore it, or delete it and run with --update-baseline.',
  whenConflicted: 'Run the whole suite with --update-baseline or TSWARN_UPDATE_BASELINE=1, which repairs it.',
};

export function readBaseline(path: string): Baseline {
  const content = parseJson(readTextFile(path, BASELINE), path, BASELINE);
  if (isRecord(content) && !('accepted' in content)) {
    if ('warnings' in content) throw fileError(path, BASELINE, 'It is a report.', 'Pass a report with --report.');
    if (!Number.isInteger(content.version))
      throw fileError(
        path,
        BASELINE,
        'It is not a baseline.',
        'Give the baseline a name of its own, such as warnings.json.',
      );
  }
  return baselineIn(fieldsOf(content, path, BASELINE));
}

/**
 * Reads a baseline that is about to be updated. If it has merge-conflict markers, this returns the entries of both
 * sides.
 */
export function readBaselineToReplace(path: string): Baseline {
  const text = readAnyText(path, BASELINE);
  if (!hasConflict(text)) return readBaseline(path);
  const jsonc: typeof import('../../settings/jsonc.js') = require('../../settings/jsonc.js');
  // Either side may lack a comma that the other added, which this parser tolerates.
  const [ours, theirs] = ['<', '='].map((marker) =>
    baselineIn(
      fieldsOf(
        attempt('parse a side of the conflicts', () => jsonc.parse(sideOfConflicts(text, marker))),
        path,
        BASELINE,
      ),
    ),
  ) as [Baseline, Baseline];
  return { ...ours, accepted: mergeAccepted(ours.accepted, theirs.accepted) };
}

/** Returns the text with each conflict resolved to one side: `<` for ours, `=` for theirs. */
function sideOfConflicts(text: string, marker: string): string {
  let section = '>';
  const lines = text.split('\n').filter((line) => {
    if (!/^([<|=>])\1{6}/.test(line)) return section === '>' || section === marker;
    section = line.charAt(0);
    return false;
  });
  return lines.join('\n');
}

/**
 * Writes a baseline. `before` is the file's previous content, and `root` the directory that its paths are relative to.
 */
export function writeBaseline(path: string, baseline: Baseline, before: Baseline | undefined, root: string): void {
  const { version, coverage } = baseline;
  const earlier = new Map(before?.accepted.map((entry) => [baselineKeyText(entry), entry.rows]));
  const accepted = baseline.accepted.map((entry) => {
    const { file, name, code, message, unwatched, count, fingerprints } = entry;
    const lines = version < 4 ? undefined : rowsOf(entry, earlier.get(baselineKeyText(entry)), root);
    return {
      file,
      name,
      code,
      message,
      unwatched,
      ...(lines ? { lines } : { count }),
      ...(version < 4 && { fingerprints }),
    };
  });
  const folder = realPath(dirname(path));
  // A path between unrelated directories would differ from one machine to the next.
  const isRelated = isInside(folder, root) || isInside(root, folder);
  const rootFromFile = version >= 5 && isRelated ? fromRoot(root, folder) || '.' : undefined;
  const content = { version, root: baseline.root, rootFromFile, ...storeCoverage(coverage, version), accepted };
  writeOutput(path, formatLikeNeighbours(content, path), { noun: BASELINE.noun, checkContent: readBaselineToReplace });
}

/** Merges two lists of entries and sorts them. If both have a key, the entry from `first` is kept. */
export function mergeAccepted(first: readonly Accepted[], second: readonly Accepted[]): Accepted[] {
  const byKey = new Map([...second, ...first].map((entry) => [baselineKeyText(entry), entry]));
  return [...byKey].sort(([a], [b]) => compareText(a, b)).map(([, entry]) => entry);
}

function baselineIn(file: Fields): Baseline {
  const accepted = file.objects('accepted').map((fields) => ({
    file: fields.has('file') ? storedPath(fields.text('file')).normalize() : undefined,
    name: fields.text('name'),
    code: fields.optionalText('code'),
    message: fields.optionalText('message')?.normalize(),
    unwatched: fields.isSet('unwatched') || undefined,
    ...(fields.has('lines')
      ? readRows(fields.object('lines'))
      : { count: fields.count('count'), fingerprints: fields.texts('fingerprints') }),
  }));
  return {
    version: file.count('version'),
    root: file.optionalText('root'),
    rootFromFile: file.optionalText('rootFromFile'),
    coverage: readCoverage(file),
    accepted,
  };
}

// An entry's lines are stored so that git cannot merge them wrongly. Each distinct line text has a row with its count.
// If two branches each add such a line, both change a 1 into a 2, which git would merge as one change. So a changed row
// also gets a hash of its source file. The hashes differ between the branches, and git reports a conflict.

/** Maps a fingerprint to its count and hash, as in `2 in kqzwha`. */
export type Rows = Readonly<Record<string, string>>;

/** Used as the fingerprint of a line whose text could not be read. */
const UNREAD = 'unread';
const ROW = /^\d{1,5}\b/;
const STAMP_LENGTH = 6;

function readRows(fields: Fields): Pick<Accepted, 'count' | 'fingerprints' | 'rows'> {
  const isRow = (value: unknown): boolean => typeof value === 'string' && ROW.test(value);
  const rows = fields.keys.map(
    (key) => [key, fields.read<string>(key, 'text that starts with a count', isRow)] as const,
  );
  const all = rows.flatMap(([key, row]): string[] => Array(countIn(row)).fill(key));
  return { count: all.length, fingerprints: all.filter((key) => key !== UNREAD), rows: Object.fromEntries(rows) };
}

/**
 * Returns an entry's rows, keeping those from `before` whose count is unchanged. Undefined for a warning without a
 * line.
 */
function rowsOf(entry: Accepted, before: Rows | undefined, root: string): Rows | undefined {
  const { file = '', count, fingerprints, linenos = [] } = entry;
  if (linenos.every((lineno) => lineno === 0)) return entry.linenos === undefined ? entry.rows : undefined;
  const stamp = lazy(() =>
    digest(`${linenos}${readText(resolve(root, file)).replaceAll('\r', '')}`).slice(0, STAMP_LENGTH),
  );
  const keys = [...fingerprints, ...Array<string>(count - fingerprints.length).fill(UNREAD)];
  const rows = [...groupBy(keys.sort(), String)].map(([key, { length }]) => {
    const old = before?.[key];
    return [key, old !== undefined && countIn(old) === length ? old : `${length} in ${stamp()}`];
  });
  return Object.fromEntries(rows);
}

function countIn(row: string): number {
  return Number.parseInt(row, 10);
}
