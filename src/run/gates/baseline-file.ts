import { hasConflict, readAnyText } from '../../settings/text-file.js';
import type { RunCoverage } from '../report/entry.js';
import { compareText } from '../report/entry.js';
import type { StoredKind } from '../report/files/stored-file.js';
import {
  type Fields,
  fieldsOf,
  readCoverage,
  readStoredFile,
  storeCoverage,
  storedPath,
} from '../report/files/stored-file.js';
import { writeAtomically } from '../report/files/write-file.js';
import type { BaselineKey } from '../report/identity.js';
import { baselineKeyText } from '../report/identity.js';
import type { Rows } from './baseline-rows.js';
import { readRows, rowsOf } from './baseline-rows.js';
import { formatLikeNeighbours } from './json-style.js';

export interface Baseline {
  /** An older file keeps its version, and is compared as older-baselines.ts says, until it is updated. */
  readonly version: number;
  /** The root, as a path from the top of its repository. */
  readonly root: string | undefined;
  /** What the run that wrote it was able to see. */
  readonly coverage: RunCoverage;
  readonly accepted: readonly Accepted[];
}

/** One sort of warning in one file. */
export interface Accepted extends BaselineKey {
  /** Set for what an unwatched process printed. A run on a terminal cannot see that. */
  readonly unwatched?: true | undefined;
  /** How many distinct lines may cause it. */
  readonly count: number;
  /** Digests of those lines' text. They tell which line is the new one, and which has moved to another file. */
  readonly fingerprints: readonly string[];
  /** As a file of version 4 has them. */
  readonly rows?: Rows | undefined;
  /** Those of the lines that this run has found for it. */
  readonly linenos?: readonly number[];
}

export const BASELINE: StoredKind = {
  noun: 'baseline',
  version: 4,
  maxMegabytes: 32,
  whenMissing: 'Create it with --update-baseline or TSWARN_UPDATE_BASELINE=1.',
  whenDamaged: 'Check the path. If it is the baseline, restore it, or delete it and run with --update-baseline.',
  whenConflicted: 'Run the whole suite with --update-baseline or TSWARN_UPDATE_BASELINE=1, which repairs it.',
};

export function readBaseline(path: string): Baseline {
  return baselineIn(readStoredFile(path, BASELINE));
}

/** For an update. Of a file with conflict markers, it gives the entries of both sides. */
export function readBaselineToReplace(path: string): Baseline {
  const text = readAnyText(path, BASELINE);
  if (!hasConflict(text)) return readBaseline(path);
  const jsonc: typeof import('../../settings/jsonc.js') = require('../../settings/jsonc.js');
  const conflict = /^<{7}.*\n([\s\S]*?)(?:^\|{7}.*\n[\s\S]*?)?^={7}.*\n([\s\S]*?)^>{7}.*$/gm;
  // Either side may lack a comma that the other has brought, which this parser gets over.
  const [ours, theirs] = ['$1', '$2'].map((side) =>
    baselineIn(fieldsOf(jsonc.parse(text.replaceAll('\r\n', '\n').replace(conflict, side)), path, BASELINE)),
  ) as [Baseline, Baseline];
  return { ...ours, accepted: mergeAccepted(ours.accepted, theirs.accepted) };
}

/** `before` is what the file held, and `root` the folder that its paths start from. */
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
  const content = { version, root: baseline.root, ...storeCoverage(coverage, version), accepted };
  writeAtomically(path, formatLikeNeighbours(content, path), BASELINE.noun);
}

/** The entries of both lists in the order of a file, and of two with one key the first. */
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
  return { version: file.count('version'), root: file.optionalText('root'), coverage: readCoverage(file), accepted };
}
