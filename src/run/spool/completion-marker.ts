// A child process that cannot write its results still has to tell its run. So the main process creates an empty marker
// file in the run's directory, and such a child renames or deletes it, which needs no descriptor and no disk space. The
// marker is also missing if something has cleaned the directory.

import { renameSync, unlinkSync } from 'node:fs';
import { errorCode, withRealFs } from '../../base/runtime/stubs.js';
import { exitCode } from '../../core/hooks/exit.js';

export const COMPLETE_MARKER = 'sealed';
export const INCOMPLETE_MARKER = 'broken';

/** What the child could not do: load tswarn, start with its settings, or write its notes. */
export type Failure = 'load' | 'start' | 'write';

/**
 * Marks the run as incomplete. Returns false if that failed. A run that has ended or is already marked counts as
 * success.
 */
export function markIncomplete(folder: string, failure: Failure, error: unknown): boolean {
  // Avoid `node:path`, since a stub on it may be the cause of the failure.
  const marker = `${folder}/${COMPLETE_MARKER}`;
  const name = [INCOMPLETE_MARKER, failure, process.pid, String(errorCode(error) ?? '').replace(/\W/g, '')].join('-');
  return [() => renameSync(marker, `${folder}/${name}`), () => unlinkSync(marker)].some((attempt) => {
    try {
      withRealFs(attempt);
      return true;
    } catch (problem) {
      return errorCode(problem) === 'ENOENT';
    }
  });
}

/** The exit code of a child that could not even rename the completion marker. Its parent checks for this code. */
export const CANNOT_REPORT_EXIT_CODE = 213;

export function exitAsUnableToReport(): void {
  if (exitCode() === 0) process.exitCode = CANNOT_REPORT_EXIT_CODE;
}
