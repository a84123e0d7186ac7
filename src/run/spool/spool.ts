// The spool carries notes between processes and threads. Each appends lines of JSON to its own file in a private
// directory, and the main process reads them.

import { closeSync, mkdtempSync, openSync, readdirSync, readFileSync, renameSync, rmSync, unlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { attempt, debug } from '../../base/runtime/debug.js';
import { isRunning } from '../../base/runtime/host.js';
import { readText } from '../../base/runtime/root.js';
import { errorCode, withRealFs } from '../../base/runtime/stubs.js';
import { reasonOf } from '../../base/text/usage-error.js';
import { causeOfIncompleteMarker, FOLDER_CLEANED, unreadNotes } from '../causes.js';
import type { RunResults } from '../run-results.js';
import { COMPLETE_MARKER, INCOMPLETE_MARKER } from './completion-marker.js';
import { EXTENSION, notesPath, parseNotes } from './notes-file.js';

const FINISHED = 'finished-';

/** The main process's side of the spool. */
export class Spool {
  private constructor(readonly folder: string) {}

  /** Creates a directory that only this user can enter. Returns undefined if no temporary directory is writable. */
  static create(): Spool | undefined {
    const usual = process.platform === 'win32' ? [] : ['/tmp', '/var/tmp'];
    for (const parent of [process.getBuiltinModule('node:os').tmpdir(), ...usual]) {
      let spool: Spool | undefined;
      try {
        spool = new Spool(mkdtempSync(resolve(parent, 'tswarn-')));
        spool.#writeCompletionMarker();
        return spool;
      } catch (error) {
        debug(`could not make a folder in ${parent}: ${reasonOf(error)}`);
        // Try the next directory.
        spool?.remove();
      }
    }
    return undefined;
  }

  /** Moves every note into the results, and marks them as incomplete if the completion marker is missing. */
  drain(results: RunResults): void {
    const lose = (cause: string): void => results.take({ fact: 'incomplete', cause });
    try {
      const names = readdirSync(this.folder);
      for (const name of names.filter((each) => each.endsWith(EXTENSION))) this.#absorb(name, results);
      if (names.includes(COMPLETE_MARKER)) return;
      const broken = names.find((name) => name.startsWith(INCOMPLETE_MARKER));
      lose(broken === undefined ? FOLDER_CLEANED : causeOfIncompleteMarker(broken));
      // Restore the marker for the next round of watch mode.
      if (broken !== undefined) renameSync(join(this.folder, broken), join(this.folder, COMPLETE_MARKER));
    } catch (error) {
      lose(errorCode(error) === 'ENOENT' ? FOLDER_CLEANED : unreadNotes(error));
    }
  }

  /** Reads and deletes the files of finished processes, so that a server's spool does not grow with every job. */
  sweep(results: RunResults): void {
    attempt("sweep the run's folder", () => {
      for (const name of readdirSync(this.folder)) {
        if (name.endsWith(EXTENSION) && (name.startsWith(FINISHED) || !isRunning(Number.parseInt(name, 10)))) {
          this.#absorb(name, results);
        }
      }
    });
  }

  /** Whether a running process has registered, which it does before its program starts. */
  hasRegistrationOf(pid: number): boolean {
    return readText(join(this.folder, `${pid}-0${EXTENSION}`)).includes('{"fact":"checked in"');
  }

  remove(): void {
    attempt("remove the run's folder", () => rmSync(this.folder, { recursive: true, force: true, maxRetries: 2 }));
  }

  #writeCompletionMarker(): void {
    closeSync(openSync(join(this.folder, COMPLETE_MARKER), 'w'));
  }

  #absorb(name: string, results: RunResults): void {
    const file = join(this.folder, name);
    const text = readFileSync(file, 'utf8');
    unlinkSync(file);
    try {
      for (const note of parseNotes(text)) results.take(note);
    } catch (error) {
      results.take({ fact: 'incomplete', cause: unreadNotes(error) });
    }
  }
}

/** Renames a finished worker's file, so that the main process reads and deletes it. */
export function releaseNotesOf(threadId: number, folder: string): void {
  attempt('save the results of a worker', () => {
    const finished = notesPath(folder, threadId, `${FINISHED}${process.hrtime.bigint()}-`);
    withRealFs(() => renameSync(notesPath(folder, threadId), finished));
  });
}
