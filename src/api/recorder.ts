/// <reference lib="esnext.disposable" preserve="true" />

import { checkOptions } from '../text/check-options.js';
import { isSubclass } from '../warning/categories.js';
import { type Category, Warning, type WarningClass } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';
import { checkCategories, checkMatch, Expectation } from './expectation.js';
import { assertionError, listArrivals } from './failure.js';
import { WarningQueue } from './warning-queue.js';

export interface SearchOptions {
  /** A substring or an expression, searched anywhere in the message. Letter case matters. */
  match?: string | RegExp | undefined;
  /** Leaves subclasses out. */
  exact?: boolean | undefined;
}

/** Up to this length, `pop` moves the remaining warnings up at once. */
const MAX_SHIFTED = 100;

/** The warnings of a scope, in order. It is live while the scope is open. */
export class WarningsRecorder<Result = unknown> implements Iterable<Warning> {
  readonly [index: number]: Warning;
  /** What the function returned. */
  declare readonly result: Result;

  #queue = new WarningQueue();
  readonly #list: Warning[] = [];
  /** Whether `#list` and the indexes lag behind the queue, after a `pop` from a long record. */
  #isStale = false;

  get list(): readonly Warning[] {
    if (this.#isStale) this.#refresh();
    return this.#list;
  }

  get length(): number {
    return this.#queue.length;
  }

  at(index: number): Warning | undefined {
    const whole = Math.trunc(index) || 0;
    return this.#queue.at(whole < 0 ? whole + this.length : whole)?.warning;
  }

  [Symbol.iterator](): Iterator<Warning> {
    return this.list.values();
  }

  clear(): void {
    this.#queue = new WarningQueue();
    this.#refresh();
  }

  /**
   * Removes and returns the first warning of exactly this class, else the first of the most general subclass.
   * Throws an `AssertionError` if there is none.
   */
  pop<W extends Warning = Warning>(category?: WarningClass<W> | string): W;
  pop(category: Category = Warning): Warning {
    const categories = checkCategories(category, 'pop');
    const [loosely, exactly] = [new Expectation(categories), new Expectation(categories, undefined, true)];
    const kinds = this.#queue.kinds().filter((kind) => loosely.hasKind(kind));
    const best =
      kinds.find((kind) => exactly.hasKind(kind)) ??
      kinds.reduce<Kind | undefined>((held, next) => (held && !isMoreGeneral(next, held) ? held : next), undefined);
    if (best === undefined) {
      throw assertionError(`No ${loosely} is in the record.\n${listArrivals(this.emissions)}`, this.pop);
    }
    const { warning } = this.#queue.takeFirst(best);
    if (this.length <= MAX_SHIFTED) this.#refresh();
    else if (!this.#isStale) {
      this.#dropIndexes();
      this.#isStale = true;
    }
    return warning;
  }

  contains(category: Category, options?: SearchOptions): boolean {
    return this.#search(category, options, 'contains').length > 0;
  }

  findAll<W extends Warning = Warning>(category: WarningClass<W> | string, options?: SearchOptions): W[] {
    return this.#search(category, options, 'findAll') as W[];
  }

  /** @internal */
  get emissions(): readonly Emission[] {
    return this.#queue.all();
  }

  /** @internal */
  add(emission: Emission): void {
    this.#queue.add(emission);
    const { warning } = emission;
    if (!this.#isStale) Reflect.set(this, this.#list.push(warning) - 1, warning);
  }

  #search(category: Category, options: SearchOptions = {}, call: string): Warning[] {
    const { match, exact } = checkOptions(options, ['match', 'exact'], call);
    const expectation = new Expectation(checkCategories(category, call), checkMatch(match, call), Boolean(exact));
    return this.emissions.filter((emission) => expectation.isMetBy(emission)).map(({ warning }) => warning);
  }

  #refresh(): void {
    this.#dropIndexes();
    this.#isStale = false;
    for (const { warning } of this.emissions) Reflect.set(this, this.#list.push(warning) - 1, warning);
  }

  #dropIndexes(): void {
    while (this.#list.pop() !== undefined) Reflect.deleteProperty(this, this.#list.length);
  }

  static {
    // Answers `record[i]` while the record has no such property of its own.
    const get = (target: object, key: string | symbol, record: object): unknown =>
      typeof key === 'string' && /^\d+$/.test(key) && #queue in record
        ? record.at(Number(key))
        : Reflect.get(target, key, record);
    Object.setPrototypeOf(WarningsRecorder.prototype, new Proxy({}, { get }));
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
