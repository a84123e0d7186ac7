import type { ParsedRule } from '../rules/rule.js';
import { RuleList } from '../rules/rule-list.js';
import type { Emission } from '../warning/emission.js';
import { Repeats } from './repeats.js';

/** A stretch of the program, with the async work started in it, that has rules or a recorder of its own. */
export class Scope {
  isOpen = true;
  /** The rules that code has set here. */
  rules: RuleList = RuleList.empty;
  /** Set while this scope is a recorder. */
  record: ((emission: Emission) => void) | undefined;
  /** Whether it takes the console's calls, whatever the settings. */
  takesConsole = false;
  /** What an `error` rule here has matched, from a source that may not throw. It is thrown as the scope closes. */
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

  /** A leaked timer can hold on to a scope for ever, so a closed one lets go of everything. */
  close(): void {
    this.isOpen = false;
    this.record = undefined;
    this.takesConsole = false;
    this.setRules(RuleList.empty);
    // Jobs that each start the next would otherwise chain every scope there ever was. A test stays, as the owner.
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
