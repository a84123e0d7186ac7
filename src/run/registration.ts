import { launcherOf, packageOfScript } from '../base/packages/tool.js';
import { debug } from '../base/runtime/debug.js';
import { NODE_MAJOR, thisThread } from '../base/runtime/host.js';
import { OWN_FOLDER } from '../base/runtime/own-code.js';
import { replayCause } from './replayed-results.js';
import type { Note, ProcessNote } from './run-results.js';

export function registration(): ProcessNote & { fact: 'checked in' } {
  return { fact: 'checked in', pid: process.pid, node: NODE_MAJOR, launcher: launcherOf(process.argv[1], OWN_FOLDER) };
}

/**
 * Returns a note with the package whose script this process ran. Call it at exit, because wrappers such as nyc set
 * `argv` late.
 */
export function toolNotes(): Note[] {
  const tool = process.env.NODE_TEST_CONTEXT === undefined ? packageOfScript(process.argv[1])?.name : 'node:test';
  return tool === undefined ? [] : [{ fact: 'ran tool', tool }];
}

/**
 * Returns the notes with which this thread registers with a run. A worker has none, since its process has registered.
 */
export function joiningNotes(folder: string): Note[] {
  const { isMainThread } = thisThread();
  debug(`${isMainThread ? process.argv.slice(1).join(' ') || 'node' : 'a worker'} joins the run in ${folder}`);
  return isMainThread ? openingNotes() : [];
}

/** Returns the first notes that a process gives to a run that it joins or starts. */
export function openingNotes(): Note[] {
  const cause = replayCause();
  return cause === undefined ? [registration()] : [registration(), { fact: 'incomplete', cause }];
}
