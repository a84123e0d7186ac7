import { neverCheckedIn, nothingWatched, sandboxedChild } from './causes.js';

/** A child that is not to be watched. It has no `pid`, which an older owner would take for a check-in. */
export type LeftAloneNote = { readonly fact: 'left alone'; readonly child: number };

export type ProcessNote =
  | { readonly fact: 'checked in'; readonly pid: number; readonly node: number; readonly launcher?: string | undefined }
  /** From the parent of a Node process that should have checked in, and has ended. */
  | { readonly fact: 'ended'; readonly pid: number; readonly command: string; readonly isSandboxedNode?: boolean };

const MAX_NAMED = 10;

/** Which processes took part in a run. The system reuses process ids, which bounds this. */
export class ProcessTracker {
  /** The processes that checked in, without launchers. */
  watched = 0;
  /** The major versions that those ran on. */
  readonly nodes = new Set<number>();
  readonly launchers = new Set<string>();
  readonly #everCheckedIn = new Set<number>();
  readonly #leftAlone = new Set<number>();
  readonly #checkedIn = new Set<number>();
  readonly #ended = new Map<number, string>();

  /** How many children were left alone on purpose. */
  get leftAlone(): number {
    return this.#leftAlone.size;
  }

  hasCheckedIn(pid: number): boolean {
    return this.#everCheckedIn.has(pid);
  }

  /** The two notes about one process come from different files, in either order. */
  take(note: ProcessNote | LeftAloneNote): void {
    if (note.fact === 'left alone') {
      this.#leftAlone.add(note.child);
      return;
    }
    if (note.fact === 'ended') {
      const describe = note.isSandboxedNode ? sandboxedChild : neverCheckedIn;
      if (!this.#checkedIn.delete(note.pid)) this.#ended.set(note.pid, describe(note.command));
      return;
    }
    this.#everCheckedIn.add(note.pid);
    if (!this.#ended.delete(note.pid)) this.#checkedIn.add(note.pid);
    if (note.launcher !== undefined) this.launchers.add(note.launcher);
    else {
      this.watched++;
      this.nodes.add(note.node);
    }
  }

  /** What makes the run incomplete. A process that is named here is not named again in a later round. */
  takeCauses(): string[] {
    const missing = [...new Set(this.#ended.values())].slice(0, MAX_NAMED);
    this.#ended.clear();
    return this.watched > 0 || missing.length > 0 ? missing : [nothingWatched([...this.launchers].sort())];
  }
}
