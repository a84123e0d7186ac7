// How notes cross processes and threads: each appends lines of JSON to a file of its own, in a private folder.
import { appendFileSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { entryKey, MAX_GROUPS } from '../report/tally.js';
import { Ledger, type Note, type NoteTaker } from './ledger.js';

const EXTENSION = '.jsonl';
const MIN_BYTES_TO_COMPACT = 4 * 2 ** 20;

/** A folder that only this user can enter. Undefined where nothing may be written. */
export function createSpool(): string | undefined {
  try {
    return mkdtempSync(join(process.getBuiltinModule('node:os').tmpdir(), 'tswarn-'));
  } catch {
    return undefined;
  }
}

/** Moves every note in the folder into the ledger. */
export function drainSpool(folder: string, ledger: Ledger): void {
  for (const name of attempt(() => readdirSync(folder)) ?? []) {
    if (!name.endsWith(EXTENSION)) continue;
    attempt(() => readNotes(join(folder, name), ledger));
    attempt(() => rmSync(join(folder, name)));
  }
}

export function removeSpool(folder: string): void {
  attempt(() => rmSync(folder, { recursive: true, force: true, maxRetries: 2 }));
}

/**
 * Writes one process's or thread's notes. Whatever is new goes to disk before the emitting call returns, so a
 * `SIGKILL` cannot lose it. Repeats are added up, and follow once the running code yields.
 */
export class SpoolWriter implements NoteTaker {
  isReachable = true;
  readonly #file: string;
  readonly #written = new Set<string>();
  #pending: Ledger | undefined;
  #bytes = 0;
  #compactAt = MIN_BYTES_TO_COMPACT;

  constructor(folder: string) {
    // Threads share a process id, ids get reused, and a test may have stubbed `Math.random`.
    const { threadId } = process.getBuiltinModule('node:worker_threads');
    this.#file = join(folder, `${process.pid}-${threadId}-${process.hrtime.bigint()}${EXTENSION}`);
    this.append([]);
  }

  take(note: Note): void {
    if (this.#pending === undefined) {
      this.#pending = new Ledger();
      void Promise.resolve().then(() => this.flush());
    }
    this.#pending.take(note);
    const key = 'entry' in note ? entryKey(note.entry) : JSON.stringify(note);
    if (this.#written.has(key) || this.#written.size >= MAX_GROUPS) return;
    this.#written.add(key);
    this.flush();
  }

  flush(): void {
    const notes = this.#pending?.notes();
    this.#pending = undefined;
    if (notes !== undefined) this.append(notes);
    if (this.#bytes > this.#compactAt) attempt(() => this.#compact());
  }

  append(notes: readonly Note[]): void {
    const text = serialize(notes);
    try {
      appendFileSync(this.#file, text, { mode: 0o600 });
      this.#bytes += text.length;
    } catch {
      // The run is over, or this process may not write.
      this.isReachable = false;
    }
  }

  /** Keeps the file of a long-lived process as bounded as its tally. */
  #compact(): void {
    const ledger = new Ledger();
    this.#bytes = 0;
    readNotes(this.#file, ledger);
    const text = serialize(ledger.notes());
    writeFileSync(`${this.#file}.tmp`, text, { mode: 0o600 });
    renameSync(`${this.#file}.tmp`, this.#file);
    this.#compactAt = Math.max(MIN_BYTES_TO_COMPACT, text.length);
  }
}

function serialize(notes: readonly Note[]): string {
  return notes.map((note) => `${JSON.stringify(note)}\n`).join('');
}

function readNotes(file: string, ledger: Ledger): void {
  // What follows the last line break is empty, or was cut off by a kill.
  for (const line of readFileSync(file, 'utf8').split('\n').slice(0, -1)) attempt(() => ledger.take(JSON.parse(line)));
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
