import { type LeftAloneNote, type ProcessNote, ProcessTracker } from './process-tracker.js';
import type { Entry } from './report/entry.js';
import { Tally } from './report/tally.js';

/** Something that holds for the whole run once any process says so. */
export type Fact = 'has adapter' | 'ran tests' | 'wants summary' | 'cut short' | 'saw a warning';

/** One thing that a process has to tell its run. An older owner skips a `fact` that it does not know. */
export type Note =
  | { readonly entry: Entry }
  | { readonly usedRule: string }
  | { readonly failure: string }
  | { readonly fact: Fact }
  | { readonly fact: 'incomplete'; readonly cause: string }
  | { readonly fact: 'mark'; readonly mark: string; readonly isUsed: boolean }
  | ProcessNote
  | LeftAloneNote;

/** Where a process puts its notes. */
export interface NoteTaker {
  /** False while notes do not reach the run. */
  readonly isReachable: boolean;
  take(note: Note): void;
}

const MAX_TEXTS = 100;

/** Notes, merged, in memory. */
export class RunResults {
  readonly tally = new Tally();
  readonly usedRules = new Set<string>();
  /** Whether each `ignore` mark has matched. */
  readonly marks = new Map<string, boolean>();
  readonly failures = new Set<string>();
  readonly causes = new Set<string>();
  readonly facts = new Set<Fact>();

  constructor(readonly processes = new ProcessTracker()) {}

  take(note: Note): void {
    if ('entry' in note) this.tally.add(note.entry);
    else if ('usedRule' in note) this.usedRules.add(note.usedRule);
    else if ('failure' in note) addWithinBound(this.failures, note.failure);
    else if (note.fact === 'incomplete') addWithinBound(this.causes, note.cause);
    else if (note.fact === 'mark') this.marks.set(note.mark, note.isUsed || this.marks.get(note.mark) === true);
    else if ('pid' in note || note.fact === 'left alone') this.processes.take(note);
    else this.facts.add(note.fact);
  }
}

function addWithinBound(texts: Set<string>, text: string): void {
  texts.add(texts.size < MAX_TEXTS ? text : 'and more');
}
