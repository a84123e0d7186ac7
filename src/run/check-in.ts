import { launcherOf } from '../base/packages/launcher-names.js';
import { debug } from '../base/runtime/debug.js';
import { NODE_MAJOR } from '../base/runtime/other-runtime.js';
import { OWN_FOLDER } from '../base/runtime/own-folder.js';
import { thisThread } from '../base/runtime/thread.js';
import type { ProcessNote } from './process-tracker.js';

export function checkIn(): ProcessNote & { fact: 'checked in' } {
  return { fact: 'checked in', pid: process.pid, node: NODE_MAJOR, launcher: launcherOf(process.argv[1], OWN_FOLDER) };
}

/** The notes with which this thread joins a run. A worker has none, since its process has checked in. */
export function joiningNotes(folder: string): ProcessNote[] {
  const { isMainThread } = thisThread();
  debug(`${isMainThread ? process.argv.slice(1).join(' ') || 'node' : 'a worker'} joins the run in ${folder}`);
  return isMainThread ? [checkIn()] : [];
}
