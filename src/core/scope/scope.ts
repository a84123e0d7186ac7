import { clip, detachString } from '../../base/text/clip.js';
import type { ParsedRule } from '../rules/rule.js';
import { RuleList } from '../rules/rule-list.js';
import type { Emission } from '../warning/emission.js';

/** A part of the program, with the async work that it starts, that has its own rules or recorder. */
export class Scope {
  isOpen = true;
  /** The rules that code has added to this scope. */
  rules: RuleList = RuleList.empty;
  /** Set while this scope is a recorder. */
  record: ((emission: Emission) => void) | undefined;
  /** Whether this scope records console calls even if the `console` setting is off. */
  takesConsole = false;
  /** A warning that matched an `error` rule but could not be thrown where it was emitted. It is thrown on close. */
  dueError: Error | undefined;
  /** The nearest scope that is a test: this one or one around it. */
  test: Scope | undefined;
  #repeats: Repeats | undefined;

  constructor(public parent: Scope | undefined) {
    this.test = parent?.test;
  }

  get repeats(): Repeats {
    this.#repeats ??= new Repeats();
    return this.#repeats;
  }

  setRules(rules: RuleList): void {
    this.rules = rules;
    this.forgetRepeats();
  }

  addRules(rules: readonly ParsedRule[]): void {
    this.setRules(this.rules.with(rules));
  }

  forgetRepeats(): void {
    this.#repeats = undefined;
  }

  /** Releases everything that the scope refers to, because a leaked timer can keep the scope alive for ever. */
  close(): void {
    this.isOpen = false;
    this.record = undefined;
    this.takesConsole = false;
    this.setRules(RuleList.empty);
    // Skip closed ancestors, or jobs that each start the next would build an endless chain of scopes. Tests are kept,
    // so that leaked work is still attributed to them.
    while (this.parent !== undefined && !this.parent.isOpen && this.parent.test !== this.parent)
      this.parent = this.parent.parent;
  }

  takeDueError(): Error | undefined {
    const error = this.dueError;
    this.dueError = undefined;
    return error;
  }

  nearestRecorder(): Scope | undefined {
    let scope: Scope | undefined = this;
    while (scope !== undefined && scope.record === undefined) scope = scope.parent;
    return scope;
  }

  isWithin(outer: Scope): boolean {
    for (let scope: Scope | undefined = this; scope !== undefined; scope = scope.parent) {
      if (scope === outer) return true;
    }
    return false;
  }
}

/** The outermost scope, which never closes. */
export const processScope: Scope = new Scope(undefined);

/** How many messages a scope remembers. Beyond that it forgets them all, so each may be shown once more. */
const MAX_REPEATS = 10_000;

const MAX_TEXT_LENGTH = 500;

/** The messages that the actions `default`, `module`, `once` and `first` have already shown. */
export class Repeats {
  readonly #seen = new Map<string, Set<string>>();
  #size = 0;

  has(place: string, text: string): boolean {
    return this.#seen.get(place)?.has(clip(text, MAX_TEXT_LENGTH)) === true;
  }

  /** Records the message for this place. Returns true if it had been recorded before. */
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
