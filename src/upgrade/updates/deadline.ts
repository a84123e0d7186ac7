import { plural } from '../../base/text/wording.js';
import { interruption } from '../../run/command/run-child.js';
import { Stopped } from './plan.js';

/** A timer may fire a little before the clock shows its time. */
const SLACK_MILLISECONDS = 50;

/** When a search has to stop: at a signal, or at the end of `--time-limit`. */
export class Deadline {
  readonly #end: number;

  constructor(readonly minutes = Number.POSITIVE_INFINITY) {
    this.#end = Date.now() + minutes * 60_000;
  }

  /** Throws if it is time to stop. */
  check(): void {
    if (interruption() !== undefined) throw new Stopped('It was interrupted.');
    if (Date.now() >= this.#end) throw new Stopped(`It reached its time limit of ${plural(this.minutes, 'minute')}.`);
  }

  /** Shortens a child's own time limit, so that it does not outlast the search. */
  cap(milliseconds: number): number {
    return Math.min(milliseconds, this.#end - Date.now() + SLACK_MILLISECONDS);
  }
}
