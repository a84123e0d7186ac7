import { neverRegistered, nothingWatched, sandboxedChild } from './causes.js';
import type { Entry } from './report/entry.js';
import { Tally } from './report/tally.js';

/** A flag that is set for the whole run once any process reports it. */
export type Fact =
  'has adapter' | 'ran tests' | 'wants summary' | 'cut short' | 'saw a warning' | 'read earlier report';

/**
 * One message from a process to its run. A main process with an older version skips any `fact` that it does not know.
 */
export type Note =
  | { readonly entry: Entry }
  | { readonly usedRule: string }
  | { readonly failure: string }
  | { readonly fact: Fact }
  | { readonly fact: 'incomplete'; readonly cause: string }
  | { readonly fact: 'mark'; readonly mark: string; readonly isUsed: boolean }
  | { readonly fact: 'ran tool'; readonly tool: string }
  | ProcessNote
  | OptedOutNote;

/** Receives a process's notes. */
export interface NoteTaker {
  /** False if notes are not reaching the run. */
  readonly isReachable: boolean;
  take(note: Note): void;
}

const MAX_TEXTS = 100;

/** The merged notes of all processes of a run. */
export class RunResults {
  readonly tally = new Tally();
  readonly usedRules = new Set<string>();
  /** For each `ignore` rule from `useFilters()`, whether it has matched. */
  readonly marks = new Map<string, boolean>();
  readonly failures = new Set<string>();
  readonly causes = new Set<string>();
  /** The packages whose scripts ran, such as `mocha`, and `node:test` if that did. */
  readonly tools = new Set<string>();
  readonly facts = new Set<Fact>();

  constructor(readonly processes = new ProcessTracker()) {}

  take(note: Note): void {
    if ('entry' in note) this.tally.add(note.entry);
    else if ('usedRule' in note) this.usedRules.add(note.usedRule);
    else if ('failure' in note) addWithinBound(this.failures, note.failure);
    else if (note.fact === 'incomplete') addWithinBound(this.causes, note.cause);
    else if (note.fact === 'mark') this.marks.set(note.mark, note.isUsed || this.marks.get(note.mark) === true);
    else if (note.fact === 'ran tool') this.tools.add(note.tool);
    else if ('pid' in note || note.fact === 'left alone') this.processes.take(note);
    else this.facts.add(note.fact);
  }
}

function addWithinBound(texts: Set<string>, text: string): void {
  texts.add(texts.size < MAX_TEXTS ? text : 'and more');
}

/**
 * Reports a child that opted out. It uses `child` and not `pid`, because older versions treat any `pid` as a
 * registration.
 */
export type OptedOutNote = { readonly fact: 'left alone'; readonly child: number };

export type ProcessNote =
  | { readonly fact: 'checked in'; readonly pid: number; readonly node: number; readonly launcher?: string | undefined }
  /** Sent by the parent when a Node process that should have registered has ended. */
  | { readonly fact: 'ended'; readonly pid: number; readonly command: string; readonly isSandboxedNode?: boolean };

const MAX_NAMED = 10;

/** Tracks which processes took part in a run. Its size is bounded, because the system reuses process ids. */
class ProcessTracker {
  /** The number of processes that registered, not counting launchers such as npm. */
  watched = 0;
  /** The major versions of Node that those processes ran on. */
  readonly nodes = new Set<number>();
  readonly launchers = new Set<string>();
  readonly #everRegistered = new Set<number>();
  readonly #optedOut = new Set<number>();
  readonly #registered = new Set<number>();
  readonly #ended = new Map<number, string>();

  /** The number of children that opted out of being watched. */
  get optedOut(): number {
    return this.#optedOut.size;
  }

  hasRegistered(pid: number): boolean {
    return this.#everRegistered.has(pid);
  }

  /** A process's "registered" and "ended" notes come from different files, so they can arrive in either order. */
  take(note: ProcessNote | OptedOutNote): void {
    if (note.fact === 'left alone') {
      this.#optedOut.add(note.child);
      return;
    }
    if (note.fact === 'ended') {
      const describe = note.isSandboxedNode ? sandboxedChild : neverRegistered;
      if (!this.#registered.delete(note.pid)) this.#ended.set(note.pid, describe(note.command));
      return;
    }
    this.#everRegistered.add(note.pid);
    if (!this.#ended.delete(note.pid)) this.#registered.add(note.pid);
    if (note.launcher !== undefined) this.launchers.add(note.launcher);
    else {
      this.watched++;
      this.nodes.add(note.node);
    }
  }

  /**
   * Returns why the run is incomplete, if it is. In watch mode, each unwatched process is reported in one round only.
   */
  takeCauses(): string[] {
    const missing = [...new Set(this.#ended.values())].slice(0, MAX_NAMED);
    this.#ended.clear();
    return this.watched > 0 || missing.length > 0 ? missing : [nothingWatched([...this.launchers].sort())];
  }
}
