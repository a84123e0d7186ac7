// A member that cannot write still has to tell its run so. The owner leaves an empty file in the run's folder, and
// such a member renames or removes it, which takes neither a descriptor nor space. A cleaned folder lacks it too.

import { renameSync, unlinkSync } from 'node:fs';
import { errorCode, withRealFs } from '../../base/runtime/real-fs.js';
import { exitCode } from '../../core/hooks/exit.js';

export const SEAL = 'sealed';
export const BROKEN_SEAL = 'broken';

/** What the member could not do: load tswarn, start with its settings, or write its notes. */
export type Failure = 'load' | 'start' | 'write';

/** Returns false if the run cannot be told. One that is over, or has been told already, need not be. */
export function breakSeal(folder: string, failure: Failure, error: unknown): boolean {
  // Without `node:path`, since a stub on it may be what went wrong.
  const seal = `${folder}/${SEAL}`;
  const name = [BROKEN_SEAL, failure, process.pid, String(errorCode(error) ?? '').replace(/\W/g, '')].join('-');
  return [() => renameSync(seal, `${folder}/${name}`), () => unlinkSync(seal)].some((attempt) => {
    try {
      withRealFs(attempt);
      return true;
    } catch (problem) {
      return errorCode(problem) === 'ENOENT';
    }
  });
}

/** The last resort of a member that could not even break the seal. Its parent looks out for this exit code. */
export const UNHEARD_EXIT_CODE = 213;

export function exitAsUnheard(): void {
  if (exitCode() === 0) process.exitCode = UNHEARD_EXIT_CODE;
}
