import { closeSync, fstatSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { entryKey, MAX_GROUPS, mergeEntries, Tally } from '../../report/tally.js';
import { attempt, debug } from '../../runtime/debug.js';
import { writeFully, writeStderr } from '../../runtime/output.js';
import { errorCode, withRealFs } from '../../runtime/real-fs.js';
import { exists } from '../../runtime/root.js';
import { thisThread } from '../../runtime/thread.js';
import { printable } from '../../text/printable.js';
import { reasonOf } from '../../text/refusal.js';
import type { Note, NoteTaker } from '../run-results.js';
import { breakSeal } from './seal.js';
import { notesFile, parseNotes } from './spool.js';

const MIN_BYTES_TO_COMPACT = 4 * 2 ** 20;

/**
 * Writes one process's or thread's notes. Whatever is new goes to disk before the emitting call returns, so a
 * `SIGKILL` cannot lose it. Repeats are added up, and follow once the running code yields.
 */
export class SpoolWriter implements NoteTaker {
  isReachable = true;
  /** Whether notes were lost, and the run could not even be told that. */
  hasFailedUnheard = false;
  readonly #file: string;
  readonly #written = new Set<string>();
  /** Held open, so that a moment without descriptors costs nothing. */
  #open: { descriptor: number; inode: number } | undefined;
  #repeats: { entries: Tally; others: Map<string, Note> } | undefined;
  #isOver = false;
  #hasComplained = false;
  #compactAt = MIN_BYTES_TO_COMPACT;

  constructor(readonly folder: string) {
    this.#file = notesFile(folder, thisThread().threadId);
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
        const { descriptor, size } = this.#descriptor();
        const text = serialize(notes);
        writeFully(descriptor, text);
        this.isReachable = true;
        if (size + text.length > this.#compactAt) this.#compact();
      } catch (error) {
        this.#fail(error);
      }
    });
  }

  /** The file may have been taken since, and a program that closes every descriptor may have reused the number. */
  #descriptor(): { descriptor: number; size: number } {
    if (this.#open !== undefined) {
      const { descriptor, inode } = this.#open;
      const stats = statsOf(descriptor);
      if (stats?.ino === inode && stats.nlink > 0) return { descriptor, size: stats.size };
      this.#open = undefined;
      if (stats?.ino === inode) closeSync(descriptor);
    }
    const descriptor = openSync(this.#file, 'a', 0o600);
    const { ino, size } = fstatSync(descriptor);
    this.#open = { descriptor, inode: ino };
    return { descriptor, size };
  }

  #fail(error: unknown): void {
    debug(`could not write ${this.#file}: ${reasonOf(error)}`);
    this.isReachable = false;
    // Without the folder the run is over, or else its owner will miss the seal.
    this.#isOver = errorCode(error) === 'ENOENT' && !exists(this.folder);
    if (this.#isOver || breakSeal(this.folder, 'write', error)) return;
    this.hasFailedUnheard = true;
    if (!this.#hasComplained)
      writeStderr(`${printable(`tswarn: this process cannot reach its run: ${reasonOf(error)}`)}\n`);
    this.#hasComplained = true;
  }

  /** Keeps the file of a long-lived process as bounded as its tally. */
  #compact(): void {
    try {
      const notes = parseNotes(readFileSync(this.#file, 'utf8'));
      const entries = mergeEntries(notes.flatMap((note) => ('entry' in note ? note.entry : [])));
      const text = serialize([...notes.filter((note) => !('entry' in note)), ...entries.map((entry) => ({ entry }))]);
      writeFileSync(`${this.#file}.tmp`, text, { mode: 0o600 });
      // Windows refuses to replace a file that is open.
      if (this.#open !== undefined) closeSync(this.#open.descriptor);
      this.#open = undefined;
      renameSync(`${this.#file}.tmp`, this.#file);
      this.#compactAt = Math.max(MIN_BYTES_TO_COMPACT, 2 * text.length);
    } catch (error) {
      debug(`could not compact ${this.#file}: ${reasonOf(error)}`);
      // The file is whole, and only longer than it need be.
      this.#compactAt *= 2;
    }
  }
}

function serialize(notes: readonly Note[]): string {
  return notes.map((note) => `${JSON.stringify(note)}\n`).join('');
}

function statsOf(descriptor: number): { ino: number; nlink: number; size: number } | undefined {
  return attempt('look at the open notes file', () => fstatSync(descriptor));
}
