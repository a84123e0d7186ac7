import { debug } from '../../base/runtime/debug.js';
import { writeStderr } from '../../base/runtime/output.js';
import { errorCode, withRealFs } from '../../base/runtime/real-fs.js';
import { exists } from '../../base/runtime/root.js';
import { printable } from '../../base/text/printable.js';
import { reasonOf } from '../../base/text/refusal.js';
import { entryKey, MAX_GROUPS, mergeEntries, Tally } from '../report/tally.js';
import type { Note, NoteTaker } from '../run-results.js';
import { NotesFile } from './notes-file.js';
import { breakSeal } from './seal.js';

const MIN_BYTES_TO_COMPACT = 4 * 2 ** 20;

/**
 * Writes one process's or thread's notes. Whatever is new goes to disk before the emitting call returns, so a
 * `SIGKILL` cannot lose it. Repeats are added up, and follow once the running code yields.
 */
export class SpoolWriter implements NoteTaker {
  isReachable = true;
  /** Whether notes were lost, and the run could not even be told that. */
  hasFailedUnheard = false;
  readonly #file: NotesFile;
  readonly #written = new Set<string>();
  #repeats: { entries: Tally; others: Map<string, Note> } | undefined;
  #isOver = false;
  #hasComplained = false;
  #compactAt = MIN_BYTES_TO_COMPACT;

  constructor(folder: string, file = new NotesFile(folder)) {
    this.#file = file;
    this.#append([]);
  }

  take(note: Note): void {
    if (this.#isOver) return;
    const key = 'entry' in note ? entryKey(note.entry) : JSON.stringify(note);
    const isNew = !this.#written.has(key) || !this.isReachable || 'pid' in note;
    const hasRoom = this.#written.size < MAX_GROUPS;
    if (isNew && (hasRoom || !('entry' in note))) {
      if (hasRoom && !('pid' in note)) this.#written.add(key);
      this.flush(note);
      return;
    }
    // A repeat is written again all the same, since in watch mode each round starts afresh.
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
        this.#fail(error);
      }
    });
  }

  #fail(error: unknown): void {
    const { folder, path } = this.#file;
    debug(`could not write ${path}: ${reasonOf(error)}`);
    this.isReachable = false;
    // If the folder is gone, either the run is over, or its owner will find the seal missing and fail it.
    this.#isOver = errorCode(error) === 'ENOENT' && !exists(folder);
    if (this.#isOver || breakSeal(folder, 'write', error)) return;
    this.hasFailedUnheard = true;
    if (!this.#hasComplained)
      writeStderr(`${printable(`tswarn: this process cannot reach its run: ${reasonOf(error)}`)}\n`);
    this.#hasComplained = true;
  }

  /** Keeps the file of a long-lived process as bounded as its tally. */
  #compact(): void {
    try {
      const size = this.#file.rewrite((notes) => [
        ...notes.filter((note) => !('entry' in note)),
        ...mergeEntries(notes.flatMap((note) => ('entry' in note ? note.entry : []))).map((entry) => ({ entry })),
      ]);
      this.#compactAt = Math.max(MIN_BYTES_TO_COMPACT, 2 * size);
    } catch (error) {
      debug(`could not compact ${this.#file.path}: ${reasonOf(error)}`);
      // The file is whole, and only longer than it need be.
      this.#compactAt *= 2;
    }
  }
}
