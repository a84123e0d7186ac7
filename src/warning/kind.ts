import { keep } from '../text/clip.js';
import { classNamed, hierarchyWatchers, isInvented, isSubclass } from './categories.js';
import { type Category, Warning, type WarningClass } from './classes.js';
import { readField } from './error-fields.js';

/**
 * A warning's class, name and code. Each combination is one object, so that what a list of rules makes of it
 * can be worked out once and then looked up.
 */
export class Kind {
  /** Its own name and those of its classes, nearest first. */
  readonly names: readonly string[];
  /** Whether the first warning of this kind has been noted for hints. */
  isNoted = false;
  /** What decide/shortcut.ts has learned of it. Kept here, where finding it costs nothing. */
  shortcut: unknown;

  constructor(
    readonly category: WarningClass,
    readonly name: string,
    readonly code: string | undefined,
  ) {
    const names = new Set([name]);
    for (let each = category; isSubclass(each, Warning); each = Object.getPrototypeOf(each)) names.add(each.name);
    this.names = [...names];
  }

  /** Whether this is the category or lies under it. With `exact`, subclasses do not count. */
  is(category: Category, exact = false): boolean {
    if (typeof category === 'string') {
      const names = exact ? [this.name, this.category.name] : this.names;
      return this.hasCode(category) || names.some((name) => matchesName(category, name));
    }
    // `emitWarning(text, 'Mine')` cannot know of `class Mine`, but means it.
    if (isInvented(this.category) && this.category.name === category.name) return true;
    return exact ? this.category === category : isSubclass(this.category, category);
  }

  hasCode(pattern: string): boolean {
    return this.code !== undefined && matchesName(pattern, this.code);
  }

  /** `DeprecationWarning [DEP0005]` */
  toString(): string {
    return kindLabel(this);
  }
}

export function kindLabel({ name, code }: { name: string; code?: string | undefined }): string {
  return code === undefined ? name : `${name} [${code}]`;
}

const MAX_KINDS = 5000;

type ByCode = Map<string | undefined, Kind>;

const byName = new Map<string, ByCode>();
/** Weak, because a class that a Jest test file defined would keep that file's whole sandbox alive. */
let byClass = new WeakMap<WarningClass, ByCode>();
let kindCount = 0;
/** Saves a look-up or two when the same type comes again. */
const latest: {
  type: string | WarningClass;
  byCode: ByCode | undefined;
  kind: Kind | undefined;
} = { type: '', byCode: undefined, kind: undefined };

hierarchyWatchers.add(forgetKinds);

export function kindOf(type: string | WarningClass, code: string | undefined): Kind {
  if (latest.type !== type) {
    latest.type = type;
    latest.byCode = typeof type === 'string' ? byName.get(type) : byClass.get(type);
  } else if (latest.kind !== undefined && latest.kind.code === code) return latest.kind;
  latest.kind = latest.byCode?.get(code) ?? addKind(type, code);
  return latest.kind;
}

export function kindOfError(error: Error): Kind {
  const [name, code] = [readField(error, 'name') || 'Warning', readField(error, 'code')];
  if (!(error instanceof Warning)) return kindOf(name, code);
  const kind = kindOf(Object.getPrototypeOf(error).constructor, code);
  return kind.name === name ? kind : new Kind(kind.category, name, code);
}

/** Ignores letter case, and takes `*` for any run of characters. */
export function matchesName(pattern: string, name: string): boolean {
  const text = name.toLowerCase();
  const [first = '', ...middle] = pattern.toLowerCase().split('*');
  const last = middle.pop();
  if (last === undefined) return text === first;
  let position = text.startsWith(first) ? first.length : -1;
  for (const part of middle) {
    const found = position < 0 ? -1 : text.indexOf(part, position);
    position = found < 0 ? -1 : found + part.length;
  }
  return position >= 0 && text.length - last.length >= position && text.endsWith(last);
}

function addKind(given: string | WarningClass, givenCode: string | undefined): Kind {
  const [type, code] = [typeof given === 'string' ? keep(given) : given, givenCode && keep(givenCode)];
  if (++kindCount > MAX_KINDS) forgetKinds();
  const category = typeof type === 'string' ? classNamed(type) : type;
  const kind = new Kind(category, category.name || 'Warning', code);
  latest.byCode = (latest.byCode ?? new Map()).set(code, kind);
  if (typeof type === 'string') byName.set(type, latest.byCode);
  else byClass.set(type, latest.byCode);
  return kind;
}

function forgetKinds(): void {
  byName.clear();
  byClass = new WeakMap();
  kindCount = 0;
  latest.byCode = latest.kind = undefined;
}

export function isNodeCode(code: string | undefined): boolean {
  return /^DEP\d{4}$/.test(code ?? '');
}
