import type { Entry } from '../report/entry.js';
import { Tally } from '../report/tally.js';

/** Something that holds for the whole run once any process says so. */
export type Fact = 'has adapter' | 'ran tests' | 'wants summary';

/** One thing that a process has to tell its run. */
export type Note =
  { readonly entry: Entry } | { readonly usedRule: string } | { readonly failure: string } | { readonly fact: Fact };

/** Where a process puts its notes. */
export interface NoteTaker {
  /** False once notes can no longer reach the run. */
  readonly isReachable: boolean;
  take(note: Note): void;
}

const MAX_FAILURES = 100;

/** Notes, merged, in memory. */
export class Ledger implements NoteTaker {
  readonly isReachable = true;
  readonly tally = new Tally();
  readonly usedRules = new Set<string>();
  readonly failures = new Set<string>();
  readonly facts = new Set<Fact>();

  take(note: Note): void {
    if ('entry' in note) this.tally.add(note.entry);
    else if ('usedRule' in note) this.usedRules.add(note.usedRule);
    else if ('fact' in note) this.facts.add(note.fact);
    else this.failures.add(this.failures.size < MAX_FAILURES ? note.failure : 'and more');
  }

  notes(): Note[] {
    return [
      ...this.tally.entries().map((entry) => ({ entry })),
      ...[...this.usedRules].map((usedRule) => ({ usedRule })),
      ...[...this.failures].map((failure) => ({ failure })),
      ...[...this.facts].map((fact) => ({ fact })),
    ];
  }
}
