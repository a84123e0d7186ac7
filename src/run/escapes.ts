// No list of set-ups can keep the preload in every child. But a Node that has lost it still prints its warnings.

import { quote } from '../base/text/printable.js';
import { matches } from '../core/rules/match.js';
import { EMIT_WARNING } from '../core/sources/emit-warning.js';
import { defineWarning } from '../core/warning/categories.js';
import { Emission } from '../core/warning/emission.js';
import { kindOfText } from '../core/warning/kind.js';
import type { Settings } from '../settings/read-settings.js';
import { ignoreRules } from './collector.js';
import { type PrintedWarning, PrintedWarnings } from './output/printed-warning.js';
import { type Entry, noticeEntry } from './report/entry.js';
import { entryMaker } from './report/entry-maker.js';
import { headline } from './report/formats/headline.js';
import { Tally } from './report/tally.js';
import type { RunResults } from './run-results.js';

const MAX_NOTICES = 10;

/** The warnings on a run's stderr that no watched process has handed in. */
export class Escapes {
  readonly lines = new PrintedWarnings((printed) => this.#take(printed));
  #byNode = new Tally();
  #byDepd = new Tally();
  readonly #makeEntry: ReturnType<typeof entryMaker>;

  constructor(
    readonly settings: Settings,
    readonly isWatched: (pid: number) => boolean,
  ) {
    this.#makeEntry = entryMaker(settings.root);
    for (const [name, parent] of settings.categories) defineWarning(name, parent);
  }

  #take(printed: PrintedWarning): void {
    if (printed.pid !== undefined && this.isWatched(printed.pid)) return;
    const entry = this.#makeEntry(emissionOf(printed), 'shown');
    (printed.pid === undefined ? this.#byDepd : this.#byNode).add({ ...entry, unwatched: true });
  }

  /** Moves the escaped warnings into the results. Call it once the results hold all that the run's processes have handed in. */
  addTo(results: RunResults): void {
    // Without a process id, depd's notices are known by their text.
    const known = new Set(results.tally.entries().map(({ message }) => message?.split('\n', 1)[0]));
    const entries = [...this.#byNode.entries(), ...this.#byDepd.entries().filter(({ message }) => !known.has(message))];
    [this.#byNode, this.#byDepd] = [new Tally(), new Tally()];
    const shown = entries.filter((entry) => !this.#applyRules(entry, results));
    if (results.processes.leftAlone === 0) {
      for (const entry of shown) results.take({ entry });
      return;
    }
    for (const entry of shown.slice(0, MAX_NOTICES)) {
      const text = `This was printed unwatched, perhaps by a child that was left alone, and is not counted: ${headline(entry)}`;
      results.take({ entry: noticeEntry(text) });
    }
  }

  /** Returns whether a rule has taken it. */
  #applyRules(entry: Entry, results: RunResults): boolean {
    const emission = emissionOf(entry);
    const matching = this.settings.rules.filter((rule) => matches(rule, emission));
    const winner = matching.at(-1);
    for (const { text } of ignoreRules(matching)) results.take({ usedRule: text });
    if (winner?.action === 'ignore') {
      results.take({ entry: { ...this.#makeEntry(emission, 'ignored'), count: entry.count } });
      return true;
    }
    if (winner?.action !== 'error' || results.processes.leftAlone > 0) return false;
    results.take({ entry: { ...entry, outcome: 'thrown' } });
    results.take({
      failure: `${headline(entry)} (rule ${quote(winner.text)} in ${winner.source}), printed by an unwatched process`,
    });
    return true;
  }
}

function emissionOf({ name, code, message = '' }: Pick<Entry, 'name' | 'code' | 'message'>): Emission {
  return new Emission(EMIT_WARNING, kindOfText(name, code, message), message, undefined);
}
