// How notes cross processes and threads: each appends lines of JSON to a file of its own, in a private folder.

import { closeSync, mkdtempSync, openSync, readdirSync, readFileSync, renameSync, rmSync, unlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { attempt, debug } from '../../base/runtime/debug.js';
import { isRunning } from '../../base/runtime/is-running.js';
import { readText } from '../../base/runtime/read-text.js';
import { errorCode, withRealFs } from '../../base/runtime/real-fs.js';
import { reasonOf } from '../../base/text/refusal.js';
import { brokenSeal, FOLDER_CLEANED, unreadNotes } from '../causes.js';
import type { RunResults } from '../run-results.js';
import { EXTENSION, notesPath, parseNotes } from './notes-file.js';
import { BROKEN_SEAL, SEAL } from './seal.js';

const FINISHED = 'finished-';

/** The owner's side of a run's folder. */
export class Spool {
  private constructor(readonly folder: string) {}

  /** A folder that only this user can enter. Undefined where nothing may be written. */
  static create(): Spool | undefined {
    const usual = process.platform === 'win32' ? [] : ['/tmp', '/var/tmp'];
    for (const parent of [process.getBuiltinModule('node:os').tmpdir(), ...usual]) {
      let spool: Spool | undefined;
      try {
        spool = new Spool(mkdtempSync(resolve(parent, 'tswarn-')));
        spool.#seal();
        return spool;
      } catch (error) {
        debug(`could not make a folder in ${parent}: ${reasonOf(error)}`);
        // The next may do, and without any the owner knows that it is alone.
        spool?.remove();
      }
    }
    return undefined;
  }

  /** Moves every note into the results, and with them whatever shows that some are missing. */
  drain(results: RunResults): void {
    const lose = (cause: string): void => results.take({ fact: 'incomplete', cause });
    try {
      const names = readdirSync(this.folder);
      for (const name of names.filter((each) => each.endsWith(EXTENSION))) this.#absorb(name, results);
      if (names.includes(SEAL)) return;
      const broken = names.find((name) => name.startsWith(BROKEN_SEAL));
      lose(broken === undefined ? FOLDER_CLEANED : brokenSeal(broken));
      // For the next round of a watch mode.
      if (broken !== undefined) renameSync(join(this.folder, broken), join(this.folder, SEAL));
    } catch (error) {
      lose(errorCode(error) === 'ENOENT' ? FOLDER_CLEANED : unreadNotes(error));
    }
  }

  /** Moves in the notes of those that have finished, so that a server's folder does not grow with every job. */
  sweep(results: RunResults): void {
    attempt("sweep the run's folder", () => {
      for (const name of readdirSync(this.folder)) {
        if (name.endsWith(EXTENSION) && (name.startsWith(FINISHED) || !isRunning(Number.parseInt(name, 10)))) {
          this.#absorb(name, results);
        }
      }
    });
  }

  /** Whether a process that is still running has checked in, which it does before its program starts. */
  hasCheckInOf(pid: number): boolean {
    return readText(join(this.folder, `${pid}-0${EXTENSION}`)).includes('{"fact":"checked in"');
  }

  remove(): void {
    attempt("remove the run's folder", () => rmSync(this.folder, { recursive: true, force: true, maxRetries: 2 }));
  }

  #seal(): void {
    closeSync(openSync(join(this.folder, SEAL), 'w'));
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

/** Lets the owner sweep up the file of one of this process's workers. */
export function releaseNotesOf(threadId: number, folder: string): void {
  attempt('hand over the notes of a worker', () => {
    const finished = notesPath(folder, threadId, `${FINISHED}${process.hrtime.bigint()}-`);
    withRealFs(() => renameSync(notesPath(folder, threadId), finished));
  });
}
