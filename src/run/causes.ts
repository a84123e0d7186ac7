// The messages that say why a run is incomplete, and how to fix that.
import { errorCode } from '../base/runtime/stubs.js';
import { reasonOf } from '../base/text/usage-error.js';

export const NO_FOLDER =
  'There is no usable temporary folder, so child processes and workers could not report. Set TMPDIR to a writable folder.';

export const FOLDER_CLEANED =
  "The run's temporary folder was emptied or removed while it ran. Do not delete tswarn-* folders during a run, or set TMPDIR to a folder that nothing cleans.";

export const CANNOT_REPORT =
  "A process or worker could not reach the run's temporary folder. Run it as the same user, where it can write there.";

export function nothingWatched(launchers: readonly string[]): string {
  if (launchers.length === 0) {
    return 'No Node process was watched. Run a command that starts Node, and keep NODE_OPTIONS in its environment.';
  }
  return `Only ${launchers.join(' and ')} ran, and no program of the project was watched. Turn off any task cache (as with turbo --force), and keep NODE_OPTIONS in the program's environment.`;
}

/** Returns the message for a child process's failure, which is encoded in the name of the renamed completion marker. */
export function causeOfIncompleteMarker(name: string): string {
  const [, failure, , code] = name.split('-');
  if (failure === 'start')
    return 'A process stopped because of an invalid setting. Correct the setting that its error message names.';
  const reason = code ? ` (${code})` : '';
  return failure === 'load'
    ? `A process could not load tswarn${reason}. Check that it runs on a supported Node, and may read tswarn's files.`
    : `A process could not save its warnings${reason}. Check that the temporary folder has free space, and that the process may write there.`;
}

export function unreadNotes(error: unknown): string {
  return `The results of a process could not be read (${errorCode(error) ?? 'damaged'}). Check the temporary folder, or set TMPDIR to another.`;
}

export function neverRegistered(command: string): string {
  return `A Node process ran without being watched: ${command}. Let it load tswarn and write to the temporary folder, or give it TSWARN_DISABLE=1 to leave it out.`;
}

export function unpreparedFolder(error: unknown): string {
  return `The run's temporary folder could not be written (${errorCode(error)}). Free some space, or set TMPDIR to another folder.`;
}

export function sandboxedChild(command: string): string {
  return `A Node process ran under the permission model, where it cannot be watched: ${command}. Allow it to read and write everywhere, or give it TSWARN_DISABLE=1 to leave it out.`;
}

export function otherRuntime(name: string): string {
  return `A process ran on ${name}, where tswarn cannot see every warning. Run it on Node, or give it TSWARN_DISABLE=1 to leave it out.`;
}

export function unpreparedLaunch(error: unknown): string {
  return `tswarn failed while it prepared a child or a worker, which then started unwatched: ${reasonOf(error)}. Report this fault, or give that child TSWARN_DISABLE=1.`;
}

export function lostOutput(error: unknown): string {
  const fix =
    errorCode(error) === 'EPIPE'
      ? 'Send it to a file, or to a program that reads all of it.'
      : 'Check that its disk has free space.';
  return `Some of the command's output was lost (${errorCode(error) ?? reasonOf(error)}). ${fix}`;
}
