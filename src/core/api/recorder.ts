/// <reference lib="esnext.disposable" preserve="true" />

import { isSubclass } from '../warning/categories.js';
import { type Category, Warning, type WarningClass } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';
import { checkOptions } from './check-options.js';
import { checkCategories, checkMatch, Expectation } from './expectation.js';
import { assertionError, listArrivals } from './failure.js';

export interface SearchOptions {
  /** A substring or an expression, searched anywhere in the message. Letter case matters. */
  match?: string | RegExp | undefined;
  /** Leaves subclasses out. */
  exact?: boolean | undefined;
}

/** The warnings of a scope, in order. It is live while the scope is open. */
export class WarningsRecorder<Result = unknown> implements Iterable<Warning> {
  readonly [index: number]: Warning;
  /** What the function returned. */
  declare readonly result: Result;

  readonly #emissions: Emission[] = [];
  readonly #list: Warning[] = [];

  get list(): readonly Warning[] {
    return this.#list;
  }

  get length(): number {
    return this.#list.length;
  }

  at(index: number): Warning | undefined {
    return this.#list.at(index);
  }

  [Symbol.iterator](): Iterator<Warning> {
    return this.list.values();
  }

  clear(): void {
    this.#remove(0, this.length);
  }

  /**
   * Removes and returns the first warning of exactly this class, else the first of the most general subclass.
   * Throws an `AssertionError` if there is none.
   */
  pop<W extends Warning = Warning>(category?: WarningClass<W> | string): W;
  pop(category: Category = Warning): Warning {
    const categories = checkCategories(category, 'pop');
    const [loosely, exactly] = [new Expectation(categories), new Expectation(categories, undefined, true)];
    let best = this.#emissions.find(({ kind }) => exactly.hasKind(kind));
    for (const next of best === undefined ? this.#emissions : []) {
      if (loosely.hasKind(next.kind) && (best === undefined || isMoreGeneral(next.kind, best.kind))) best = next;
    }
    if (best === undefined) {
      throw assertionError(`No ${loosely} is in the record.\n${listArrivals(this.emissions)}`, this.pop);
    }
    this.#remove(this.#emissions.indexOf(best), 1);
    return best.warning;
  }

  contains(category: Category, options?: SearchOptions): boolean {
    return this.#search(category, options, 'contains').length > 0;
  }

  findAll<W extends Warning = Warning>(category: WarningClass<W> | string, options?: SearchOptions): W[] {
    return this.#search(category, options, 'findAll') as W[];
  }

  /** @internal */
  get emissions(): readonly Emission[] {
    return this.#emissions;
  }

  /** @internal */
  add(emission: Emission): void {
    const { warning } = emission;
    this.#emissions.push(emission);
    Reflect.set(this, this.#list.push(warning) - 1, warning);
  }

  #search(category: Category, options: SearchOptions = {}, call: string): Warning[] {
    const { match, exact } = checkOptions(options, ['match', 'exact'], call);
    const expectation = new Expectation(checkCategories(category, call), checkMatch(match, call), Boolean(exact));
    return this.emissions.filter((emission) => expectation.isMetBy(emission)).map(({ warning }) => warning);
  }

  #remove(start: number, count: number): void {
    const indexed = this as Record<number, Warning | undefined>;
    this.#emissions.splice(start, count);
    this.#list.splice(start, count);
    for (let index = start; index < this.length; index++) indexed[index] = this.#list[index];
    for (let index = this.length + count - 1; index >= this.length; index--) delete indexed[index];
  }
}

/** The recorder of a block form, which closes when its `using` block ends. */
export type BlockRecorder = WarningsRecorder<undefined> & Disposable;

/** A recorder, or a promise of one when the function returns a promise. */
export type Recorded<Result> = 0 extends 1 & Result
  ? WarningsRecorder<Result>
  : [Result] extends [never]
    ? WarningsRecorder<never>
    : Result extends PromiseLike<unknown>
      ? Promise<WarningsRecorder<Awaited<Result>>>
      : WarningsRecorder<Result>;

function isMoreGeneral(a: Kind, b: Kind): boolean {
  return a.category !== b.category && isSubclass(b.category, a.category);
}
