/// <reference lib="esnext.disposable" preserve="true" />

import { shared } from '../../base/runtime/shared-state.js';
import { usageError } from '../../base/text/usage-error.js';
import { isSubclass } from '../warning/categories.js';
import { Warning, type WarningClass } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';
import { kindOfError } from '../warning/kind.js';
import { readExpectation } from './arguments.js';
import { Expectation } from './expectation.js';
import { assertionError, listArrivals } from './failure.js';
import { noticeImpossibleCategories } from './likely-mistakes-in-calls.js';

/** The options of a recorder's `contains`, `findAll` and `pop`. */
export interface SearchOptions {
  /** A substring or a `RegExp`, searched anywhere in the message. Letter case matters. Defaults to any message. */
  match?: string | RegExp | undefined;
  /** Leave subclasses of the category out. Defaults to false. */
  exact?: boolean | undefined;
}

/** The first argument of a search. */
type Sought<W extends Warning = Warning> =
  WarningClass<W> | string | readonly (WarningClass<W> | string)[] | RegExp | SearchOptions;

const MEMBERS = ['list', 'clear', 'pop', 'contains', 'findAll'];
const emissionOf = new WeakMap<Warning, Emission>();
/** The `list` property of each recorder. It is created on first access. */
const lists = new WeakMap<object, Warning[] | undefined>();

/** The warnings of a scope, in order. It is an array with a few more members, and is live while the scope is open. */
export class WarningsRecorder<Result = unknown> extends Array<Warning> {
  /** What the function returned, or what its promise resolved to. Undefined until it has ended, and for a block. */
  declare readonly result: Result;
  /**
   * Returns one warning, as `Array.prototype.at` does.
   *
   * @param index Its position. A negative one counts from the end.
   * @returns The warning, or undefined if there is none at that position.
   */
  declare readonly at: (index: number) => Warning | undefined;

  /** Creates an empty recorder that records nothing. To get a working one, call `catchWarnings` or `recwarn`. */
  constructor() {
    super();
    lists.set(this, undefined);
    if (new.target !== WarningsRecorder) return;
    // `assert.deepStrictEqual(record, [])` compares prototypes. So a recorder takes the `Array.prototype` of the test's
    // realm, and has its methods as own properties.
    Object.defineProperties(this, OWN_MEMBERS);
    Object.setPrototypeOf(this, (shared.sandbox?.Array ?? Array).prototype);
  }

  /**
   * Makes `instanceof` work, although a recorder has the prototype of a plain array.
   *
   * @param value The left side of `instanceof`.
   * @returns True for a recorder.
   */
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

  /** Empties the recorder. It goes on recording while its scope is open. */
  clear(): void {
    this.length = 0;
    updateList(this);
  }

  /**
   * Removes and returns the first matching warning of exactly this class, or else the first of the most general
   * subclass.
   *
   * @param category A class, a type name, a code or a list of them; a `RegExp` for the message; or the options. Defaults
   *   to `Warning`.
   * @param options After a category: a substring or a `RegExp` that the message has to match, or the options.
   * @returns The warning that was removed.
   * @throws {AssertionError} If no warning matches.
   * @throws {TypeError} If an argument is invalid, or would go unused.
   */
  override pop<W extends Warning = Warning>(category?: Sought<W>, options?: SearchOptions | RegExp | string): W;
  override pop(...given: unknown[]): Warning {
    const expectation = readSearch('pop', given.length === 1 && given[0] === undefined ? [] : given);
    const exactly = new Expectation(expectation.categories, undefined, true);
    const emissions = emissionsIn(this);
    const matches = emissions.filter((emission) => expectation.isMetBy(emission));
    if (matches.length === 0) {
      throw assertionError(`No ${expectation} is in the record.\n${listArrivals(emissions)}`, this.pop);
    }
    const { warning } =
      matches.find(({ kind }) => exactly.hasKind(kind)) ??
      matches.reduce((best, next) => (isMoreGeneral(next.kind, best.kind) ? next : best));
    this.splice(this.indexOf(warning), 1);
    updateList(this);
    return warning;
  }

  /**
   * Tells whether a matching warning has been recorded.
   *
   * @param category A class, a type name, a code or a list of them; a `RegExp` for the message; or the options.
   * @param options After a category: a substring or a `RegExp` that the message has to match, or the options.
   * @returns True if at least one warning matches.
   * @throws {TypeError} If an argument is invalid, or would go unused.
   */
  contains(category: Sought, options?: SearchOptions | RegExp | string): boolean;
  contains(...given: unknown[]): boolean {
    return search(this, 'contains', given).length > 0;
  }

  /**
   * Finds the matching warnings, and leaves them in the recorder.
   *
   * @param category A class, a type name, a code or a list of them; a `RegExp` for the message; or the options.
   * @param options After a category: a substring or a `RegExp` that the message has to match, or the options.
   * @returns A plain array of the matches, in the order of their emission.
   * @throws {TypeError} If an argument is invalid, or would go unused.
   */
  findAll<W extends Warning = Warning>(category: Sought<W>, options?: SearchOptions | RegExp | string): W[];
  findAll(...given: unknown[]): Warning[] {
    return search(this, 'findAll', given);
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

function readSearch(name: string, given: readonly unknown[]): Expectation {
  const signature = {
    name,
    usage: `record.${name}(category, /text/)`,
    takesCategory: true,
    options: ['match', 'exact'],
  };
  const { categories = [Warning], match, options } = readExpectation(given, signature);
  return new Expectation(categories, match, Boolean(options.exact));
}

function search(record: WarningsRecorder, name: string, given: readonly unknown[]): Warning[] {
  if (given[0] === undefined) {
    throw usageError(
      `${name}() got undefined`,
      'That is not a category.',
      'Check the import, or pass Warning to mean any.',
    );
  }
  const expectation = readSearch(name, given);
  const found = record.filter((warning) =>
    expectation.isMetBy(emissionOf.get(warning) ?? { kind: kindOfError(warning), message: warning.message }),
  );
  if (found.length === 0) noticeImpossibleCategories(name, expectation.categories, emissionsIn(record));
  return found;
}

function updateList(record: WarningsRecorder): Warning[] | undefined {
  const list = lists.get(record);
  if (list !== undefined) list.length = record.length;
  return list && Object.assign(list, record);
}
