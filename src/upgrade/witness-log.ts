// What each Node beneath an upgrade tells of itself, in a file in the run's folder. witness.ts writes it.

import { join } from 'node:path';
import { attempt } from '../base/runtime/debug.js';
import { readText } from '../base/runtime/read-text.js';

export const WITNESS_FILE = 'witness.log';
/** In a trial of updates: the project's own folder, which no process should load code from. */
export const ORIGINAL_VARIABLE = 'TSWARN_ORIGINAL_PROJECT';

/** One record is written as a process starts, and another as it exits. */
export interface Witnessed {
  readonly version: string;
  readonly cwd: string;
  readonly script: string | undefined;
  readonly isLauncher: boolean;
  readonly exitCode?: number;
  /** Its last uncaught error, as Node prints one. */
  readonly crash?: string | undefined;
  /** The files that it has required, outside any package. */
  readonly ownFiles?: readonly string[] | undefined;
  /** A file of the original project that it has loaded. */
  readonly strayed?: string | undefined;
}

export function readWitnessLog(folder: string): Witnessed[] {
  const lines = readText(join(folder, WITNESS_FILE)).split('\n');
  return lines.flatMap((line) => (line && attempt('read a record', () => JSON.parse(line))) || []);
}
