// Some child processes lose the preload, whatever tswarn does. They still print their warnings, so the run reads those
// from stderr.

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

/** The warnings on a run's stderr that no watched process has reported. */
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

  /**
   * Adds the escaped warnings to the results. Call it after the results have all the reports of the run's processes.
   */
  addTo(results: RunResults): void {
    // depd's notices have no process id, so the already reported ones are recognized by their text.
    const known = new Set(results.tally.entries().map(({ message }) => message?.split('\n', 1)[0]));
    const entries = [...this.#byNode.entries(), ...this.#byDepd.entries().filter(({ message }) => !known.has(message))];
    [this.#byNode, this.#byDepd] = [new Tally(), new Tally()];
    const shown = entries.filter((entry) => !this.#applyRules(entry, results));
    if (results.processes.optedOut === 0) {
      for (const entry of shown) results.take({ entry });
      return;
    }
    for (const entry of shown.slice(0, MAX_NOTICES)) {
      const text = `This warning was printed by an unwatched process, perhaps one that opted out, and is not counted: ${headline(entry)}`;
      results.take({ entry: noticeEntry(text) });
    }
  }

  /** Applies `ignore` and `error` rules to an escaped warning. Returns true if one of them handled it. */
  #applyRules(entry: Entry, results: RunResults): boolean {
    const emission = emissionOf(entry);
    const matching = this.settings.rules.filter((rule) => matches(rule, emission));
    const winner = matching.at(-1);
    for (const { text } of ignoreRules(matching)) results.take({ usedRule: text });
    if (winner?.action === 'ignore') {
      results.take({ entry: { ...this.#makeEntry(emission, 'ignored'), count: entry.count } });
      return true;
    }
    if (winner?.action !== 'error' || results.processes.optedOut > 0) return false;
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
