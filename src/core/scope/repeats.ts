import { clip, detachString } from '../../base/text/clip.js';

/** How many texts a scope remembers. Past that it forgets them all, and each may show once more. */
const MAX_REPEATS = 10_000;

const MAX_TEXT_LENGTH = 500;

/** What `default`, `module`, `once` and `first` have shown already. */
export class Repeats {
  readonly #seen = new Map<string, Set<string>>();
  #size = 0;

  has(place: string, text: string): boolean {
    return this.#seen.get(place)?.has(clip(text, MAX_TEXT_LENGTH)) === true;
  }

  /** Notes the text for a place, and tells whether it was there before. */
  isRepeat(place: string, text: string): boolean {
    if (this.has(place, text)) return true;
    if (++this.#size > MAX_REPEATS) {
      this.#seen.clear();
      this.#size = 1;
    }
    this.#seen.set(place, (this.#seen.get(place) ?? new Set<string>()).add(detachString(text, MAX_TEXT_LENGTH)));
    return false;
  }
}
