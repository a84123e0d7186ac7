import { closeSync, fstatSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../base/runtime/debug.js';
import { thisThread } from '../../base/runtime/host.js';
import { writeFully } from '../../base/runtime/output.js';
import type { Note } from '../run-results.js';

export const EXTENSION = '.jsonl';

/**
 * This thread's file in a run's directory, with one line of JSON for each note. Its methods throw what `node:fs`
 * throws.
 */
export class NotesFile {
  readonly path: string;
  /** Kept open, so that notes can still be written when the process runs out of descriptors. */
  #open: { descriptor: number; inode: number } | undefined;

  constructor(readonly folder: string) {
    this.path = notesPath(folder, thisThread().threadId);
  }

  /** Returns the new size of the file. */
  append(notes: readonly Note[]): number {
    const { descriptor, size } = this.#descriptor();
    const text = serialize(notes);
    writeFully(descriptor, text);
    return size + text.length;
  }

  /** Replaces the notes in one step, and returns the new size of the file. */
  rewrite(change: (notes: Note[]) => Note[]): number {
    const text = serialize(change(parseNotes(readFileSync(this.path, 'utf8'))));
    writeFileSync(`${this.path}.tmp`, text, { mode: 0o600 });
    // Windows refuses to replace a file that is open.
    if (this.#open !== undefined) closeSync(this.#open.descriptor);
    this.#open = undefined;
    renameSync(`${this.path}.tmp`, this.path);
    return text.length;
  }

  /**
   * Returns an open descriptor. It reopens the file if the main process has consumed it, or the program has closed the
   * descriptor.
   */
  #descriptor(): { descriptor: number; size: number } {
    if (this.#open !== undefined) {
      const { descriptor, inode } = this.#open;
      const stats = attempt('look at the open notes file', () => fstatSync(descriptor));
      if (stats?.ino === inode && stats.nlink > 0) return { descriptor, size: stats.size };
      this.#open = undefined;
      if (stats?.ino === inode) closeSync(descriptor);
    }
    const descriptor = openSync(this.path, 'a', 0o600);
    const { ino, size } = fstatSync(descriptor);
    this.#open = { descriptor, inode: ino };
    return { descriptor, size };
  }
}

export function notesPath(folder: string, threadId: number, prefix = ''): string {
  return join(folder, `${prefix}${process.pid}-${threadId}${EXTENSION}`);
}

export function parseNotes(text: string): Note[] {
  // What follows the last line break is empty, or was cut off by a kill.
  return text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

function serialize(notes: readonly Note[]): string {
  return notes.map((note) => `${JSON.stringify(note)}\n`).join('');
}
