import { printableJson } from '../../base/text/printable.js';
import type { FileKind } from '../../settings/text-file.js';
import type { RunCoverage } from '../report/entry.js';
import { readCoverage, readStoredFile, storeCoverage, storedPath } from '../report/files/stored-file.js';
import { writeAtomically } from '../report/files/write-file.js';
import type { BaselineKey } from '../report/identity.js';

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
  /** Digests of those lines' text. They tell which line is the new one, and never fail a run by themselves. */
  readonly fingerprints: readonly string[];
}

const BASELINE: FileKind = {
  noun: 'baseline',
  maxMegabytes: 32,
  whenMissing: 'Create it with --update-baseline or TSWARN_UPDATE_BASELINE=1.',
  whenDamaged: 'Check the path. If it is the baseline, restore it, or delete it and run with --update-baseline.',
};

export function readBaseline(path: string): Baseline {
  const file = readStoredFile(path, BASELINE);
  const accepted = file.objects('accepted').map((fields) => ({
    file: fields.has('file') ? storedPath(fields.text('file')) : undefined,
    name: fields.text('name'),
    code: fields.optionalText('code'),
    message: fields.optionalText('message'),
    unwatched: fields.isSet('unwatched') || undefined,
    count: fields.count('count'),
    fingerprints: fields.texts('fingerprints'),
  }));
  return { version: file.count('version'), root: file.optionalText('root'), coverage: readCoverage(file), accepted };
}

export function writeBaseline(path: string, { version, root, coverage, accepted }: Baseline): void {
  writeAtomically(
    path,
    `${printableJson({ version, root, ...storeCoverage(coverage, version), accepted }, 2)}\n`,
    BASELINE.noun,
  );
}
