// The records that crash-reporter.ts writes for each Node process of an upgrade, in a file in the run's directory.

import { join } from 'node:path';
import { attempt } from '../base/runtime/debug.js';
import { readText } from '../base/runtime/root.js';

export const PROCESS_LOG_FILE = 'processes.log';
/** Set in a trial of updates: the real project's directory, from which no process should load code. */
export const ORIGINAL_VARIABLE = 'TSWARN_ORIGINAL_PROJECT';

/** One record is written when a process starts, and another when it exits. */
export interface ProcessRecord {
  readonly version: string;
  readonly cwd: string;
  readonly script: string | undefined;
  /** Whether the script only starts other programs, as npm and npx do. */
  readonly isLauncher: boolean;
  readonly exitCode?: number;
  /** Its last uncaught error, as Node prints one. */
  readonly crash?: string | undefined;
  /** The files outside `node_modules` that it required. */
  readonly ownFiles?: readonly string[] | undefined;
  /** A file of the real project that it loaded, although it ran in a copy. */
  readonly loadedFromOriginal?: string | undefined;
}

export function readProcessLog(folder: string): ProcessRecord[] {
  const lines = readText(join(folder, PROCESS_LOG_FILE)).split('\n');
  return lines.flatMap((line) => (line && attempt('read a record', () => JSON.parse(line))) || []);
}
