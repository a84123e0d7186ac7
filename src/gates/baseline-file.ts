import { FORMAT_VERSION, readStoredFile, storedPath } from '../report/stored-file.js';
import { writeAtomically } from '../report/write-file.js';
import type { FileKind } from '../settings/text-file.js';
import { printableJson } from '../text/printable.js';

/** One kind of warning in one file. */
export interface Accepted {
  /** Absent for warnings that have no site. */
  readonly file?: string | undefined;
  readonly name: string;
  readonly code?: string | undefined;
  /** Present only where there is no code. */
  readonly message?: string | undefined;
  /** How many distinct lines may cause it. */
  readonly count: number;
  /** Digests of those lines' text. They never decide a verdict, and only tell which line is the new one. */
  readonly fingerprints: readonly string[];
}

const BASELINE: FileKind = {
  noun: 'baseline',
  maxMegabytes: 32,
  whenMissing: 'Create it with --update-baseline or TSWARN_UPDATE_BASELINE=1.',
  whenDamaged: 'Check the path. If it is the baseline, restore it, or delete it and run with --update-baseline.',
};

export function readBaseline(path: string): Accepted[] {
  return readStoredFile(path, BASELINE)
    .objects('accepted')
    .map((fields) => ({
      file: fields.has('file') ? storedPath(fields.text('file')) : undefined,
      name: fields.text('name'),
      code: fields.optionalText('code'),
      message: fields.optionalText('message'),
      count: fields.count('count'),
      fingerprints: fields.texts('fingerprints'),
    }));
}

export function writeBaseline(path: string, accepted: readonly Accepted[]): void {
  writeAtomically(path, `${printableJson({ version: FORMAT_VERSION, accepted }, 2)}\n`, BASELINE.noun);
}
