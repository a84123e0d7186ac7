import { debug } from '../../base/runtime/debug.js';
import { writeStderr } from '../../base/runtime/output.js';
import { exists } from '../../base/runtime/root.js';
import { errorCode, withRealFs } from '../../base/runtime/stubs.js';
import { printable } from '../../base/text/printable.js';
import { reasonOf } from '../../base/text/usage-error.js';
import { entryKey, MAX_GROUPS, mergeEntries, Tally } from '../report/tally.js';
import type { Note, NoteTaker } from '../run-results.js';
import { markIncomplete } from './completion-marker.js';
import { NotesFile } from './notes-file.js';

const MIN_BYTES_TO_COMPACT = 4 * 2 ** 20;

/**
 * Writes the notes of one process or thread. A new note is on disk before the emitting call returns, so `SIGKILL`
 * cannot lose it. Repeats are added up, and written in a microtask.
 */
export class SpoolWriter implements NoteTaker {
  isReachable = true;
  /** Whether notes were lost, and the run could not be marked as incomplete either. */
  hasUnreportedFailure = false;
  /** Whether it has been given a warning. */
  hasEntries = false;
  readonly #file: NotesFile;
  readonly #written = new Set<string>();
  #repeats: { entries: Tally; others: Map<string, Note> } | undefined;
  #isOver = false;
  #hasComplained = false;
  #compactAt = MIN_BYTES_TO_COMPACT;

  constructor(folder: string) {
    this.#file = new NotesFile(folder);
    this.#append([]);
  }

  take(note: Note): void {
    if (this.#isOver) return;
    this.hasEntries ||= 'entry' in note;
    const key = 'entry' in note ? entryKey(note.entry) : JSON.stringify(note);
    const isNew = !this.#written.has(key) || !this.isReachable || 'pid' in note;
    const hasRoom = this.#written.size < MAX_GROUPS;
    if (isNew && (hasRoom || !('entry' in note))) {
      if (hasRoom && !('pid' in note)) this.#written.add(key);
      this.flush(note);
      return;
    }
    // Repeats must be written too, since each round of watch mode starts with empty results.
    if (this.#repeats === undefined) void Promise.resolve().then(() => this.flush());
    this.#repeats ??= { entries: new Tally(), others: new Map() };
    if ('entry' in note) this.#repeats.entries.add(note.entry);
    else this.#repeats.others.set(key, note);
  }

  flush(...more: Note[]): void {
    const { entries, others } = this.#repeats ?? {};
    const notes = [...(entries?.entries() ?? []).map((entry) => ({ entry })), ...(others?.values() ?? []), ...more];
    this.#repeats = undefined;
    if (notes.length > 0 && !this.#isOver) this.#append(notes);
  }

  #append(notes: readonly Note[]): void {
    withRealFs(() => {
      try {
        const size = this.#file.append(notes);
        this.isReachable = true;
        if (size > this.#compactAt) this.#compact();
      } catch (error) {
        // A stack overflow is not a problem with the directory. The caller reports it once the stack has unwound.
        if (error instanceof RangeError && errorCode(error) === undefined) throw error;
        this.#fail(error);
      }
    });
  }

  #fail(error: unknown): void {
    const { folder, path } = this.#file;
    debug(`could not write ${path}: ${reasonOf(error)}`);
    this.isReachable = false;
    // If the directory is gone, either the run is over, or the main process will miss the completion marker and fail
    // it.
    this.#isOver = errorCode(error) === 'ENOENT' && !exists(folder);
    if (this.#isOver || markIncomplete(folder, 'write', error)) return;
    this.hasUnreportedFailure = true;
    if (!this.#hasComplained)
      writeStderr(`${printable(`tswarn: this process cannot reach its run: ${reasonOf(error)}`)}\n`);
    this.#hasComplained = true;
  }

  /** Merges the entries in the file, so that it stays bounded in a long-lived process. */
  #compact(): void {
    try {
      const size = this.#file.rewrite((notes) => [
        ...notes.filter((note) => !('entry' in note)),
        ...mergeEntries(notes.flatMap((note) => ('entry' in note ? note.entry : []))).map((entry) => ({ entry })),
      ]);
      this.#compactAt = Math.max(MIN_BYTES_TO_COMPACT, 2 * size);
    } catch (error) {
      debug(`could not compact ${this.#file.path}: ${reasonOf(error)}`);
      // The file is still intact, only longer than necessary.
      this.#compactAt *= 2;
    }
  }
}
