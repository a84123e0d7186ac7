/// <reference lib="esnext.disposable" preserve="true" />

import { shared } from '../../base/runtime/shared-state.js';
import { isSubclass } from '../warning/categories.js';
import { type Category, Warning, type WarningClass } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';
import { kindOfError } from '../warning/kind.js';
import { checkOptions } from './check-options.js';
import { checkCategories, checkMatch, Expectation } from './expectation.js';
import { assertionError, listArrivals } from './failure.js';

export interface SearchOptions {
  /** A substring or an expression, searched anywhere in the message. Letter case matters. */
  match?: string | RegExp | undefined;
  /** Leaves subclasses out. */
  exact?: boolean | undefined;
}

const MEMBERS = ['list', 'clear', 'pop', 'contains', 'findAll'];
const emissionOf = new WeakMap<Warning, Emission>();
/** By recorder: its `list`, once that has been asked for. */
const lists = new WeakMap<object, Warning[] | undefined>();

/** The warnings of a scope, in order. It is an array with a few more members, and is live while the scope is open. */
export class WarningsRecorder<Result = unknown> extends Array<Warning> {
  /** What the function returned. */
  declare readonly result: Result;
  declare readonly at: (index: number) => Warning | undefined;

  constructor() {
    super();
    lists.set(this, undefined);
    if (new.target !== WarningsRecorder) return;
    // Strict comparisons look at the prototype, so this takes that of the test's own arrays, and carries its members itself.
    Object.defineProperties(this, OWN_MEMBERS);
    Object.setPrototypeOf(this, (shared.sandbox?.Array ?? Array).prototype);
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass has its usual instances
    const { prototype } = this;
    return prototype === WarningsRecorder.prototype
      ? lists.has(value as object)
      : Object.prototype.isPrototypeOf.call(prototype, value as object);
  }

  /** The same warnings, in an array whose `pop` is the usual one. */
  get list(): readonly Warning[] {
    lists.set(this, lists.get(this) ?? []);
    return updateList(this) as Warning[];
  }

  clear(): void {
    this.length = 0;
    updateList(this);
  }

  /**
   * Removes and returns the first warning of exactly this class, else the first of the most general subclass.
   * Throws an `AssertionError` if there is none.
   */
  override pop<W extends Warning = Warning>(category?: WarningClass<W> | string): W;
  override pop(category: Category = Warning): Warning {
    const categories = checkCategories(category, 'pop');
    const [loosely, exactly] = [new Expectation(categories), new Expectation(categories, undefined, true)];
    const emissions = emissionsIn(this);
    let best = emissions.find(({ kind }) => exactly.hasKind(kind));
    for (const next of best === undefined ? emissions : []) {
      if (loosely.hasKind(next.kind) && (best === undefined || isMoreGeneral(next.kind, best.kind))) best = next;
    }
    if (best === undefined)
      throw assertionError(`No ${loosely} is in the record.\n${listArrivals(emissions)}`, this.pop);

    this.splice(this.indexOf(best.warning), 1);
    updateList(this);
    return best.warning;
  }

  contains(category: Category, options?: SearchOptions): boolean {
    return search(this, category, options, 'contains').length > 0;
  }

  findAll<W extends Warning = Warning>(category: WarningClass<W> | string, options?: SearchOptions): W[] {
    return search(this, category, options, 'findAll') as W[];
  }
}

const OWN_MEMBERS: PropertyDescriptorMap = Object.fromEntries(
  Object.entries(Object.getOwnPropertyDescriptors(WarningsRecorder.prototype)).filter(([name]) =>
    MEMBERS.includes(name),
  ),
);

/** @internal */
export function addToRecord(record: WarningsRecorder, emission: Emission): void {
  emissionOf.set(emission.warning, emission);
  record.push(emission.warning);
  lists.get(record)?.push(emission.warning);
}

/** @internal */
export function emissionsIn(record: WarningsRecorder): Emission[] {
  return [...record].flatMap((warning) => emissionOf.get(warning) ?? []);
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

function search(record: WarningsRecorder, category: Category, options: SearchOptions = {}, call: string): Warning[] {
  const { match, exact } = checkOptions(options, ['match', 'exact'], call);
  const expectation = new Expectation(checkCategories(category, call), checkMatch(match, call), Boolean(exact));
  return record.filter((warning) =>
    expectation.isMetBy(emissionOf.get(warning) ?? { kind: kindOfError(warning), message: warning.message }),
  );
}

function updateList(record: WarningsRecorder): Warning[] | undefined {
  const list = lists.get(record);
  if (list !== undefined) list.length = record.length;
  return list && Object.assign(list, record);
}
