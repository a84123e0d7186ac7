import { detachString } from '../../base/text/clip.js';
import { classNamed, hierarchyWatchers, isInvented, isSubclass } from './categories.js';
import { type Category, ResourceWarning, Warning, type WarningClass } from './classes.js';
import { readField } from './error-fields.js';

/**
 * A warning's class, name and code. Each combination is a single object, so the result of matching rules can be cached
 * on it.
 */
export class Kind {
  /** Its own name and those of its classes, nearest first. */
  readonly names: readonly string[];
  /** Whether a warning of this kind has been recorded for the hints in assertion failures. */
  isNoted = false;
  /** The cache of decide/shortcut.ts. It is stored here to save a map look-up for each warning. */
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

  /** Whether this kind is the category or a subclass of it. With `exact`, subclasses do not count. */
  is(category: Category, exact = false): boolean {
    if (typeof category === 'string') {
      const names = exact ? [this.name, this.category.name] : this.names;
      return this.hasCode(category) || names.some((name) => matchesName(category, name));
    }
    // `emitWarning(text, 'Mine')` passes only a name, but should match the user's `class Mine`.
    if (isInvented(this.category) && this.category.name === category.name) return true;
    return exact ? this.category === category : isSubclass(this.category, category);
  }

  /** The name in a summary and a report. */
  get shownName(): string {
    return this.name === 'Warning' && this.category === ResourceWarning ? this.category.name : this.name;
  }

  hasCode(pattern: string): boolean {
    return this.code !== undefined && matchesName(pattern, this.code);
  }

  /** Formats the kind as in `DeprecationWarning [DEP0005]`. */
  toString(): string {
    return kindLabel({ name: this.shownName, code: this.code });
  }
}

export function kindLabel({ name, code }: { name: string; code?: string | undefined }): string {
  return code === undefined ? name : `${name} [${code}]`;
}

const MAX_KINDS = 5000;

type ByCode = Map<string | undefined, Kind>;

/** The kinds that have been made, by type and then by code. */
class KindCache {
  readonly #byName = new Map<string, ByCode>();
  /** Weak, because a class that a Jest test file defined would keep that file's whole sandbox alive. */
  #byClass = new WeakMap<WarningClass, ByCode>();
  #size = 0;
  // The last answer, which saves a look-up or two when the same type comes again.
  #type: string | WarningClass = '';
  #byCode: ByCode | undefined;
  #kind: Kind | undefined;

  get(type: string | WarningClass, code: string | undefined): Kind {
    if (this.#type !== type) {
      this.#type = type;
      this.#byCode = typeof type === 'string' ? this.#byName.get(type) : this.#byClass.get(type);
    } else if (this.#kind !== undefined && this.#kind.code === code) return this.#kind;
    this.#kind =
      this.#byCode?.get(code) ??
      this.#add(typeof type === 'string' ? detachString(type) : type, code && detachString(code));
    return this.#kind;
  }

  clear(): void {
    this.#byName.clear();
    this.#byClass = new WeakMap();
    this.#size = 0;
    this.#byCode = this.#kind = undefined;
  }

  #add(type: string | WarningClass, code: string | undefined): Kind {
    if (++this.#size > MAX_KINDS) this.clear();
    const category = typeof type === 'string' ? classNamed(type) : type;
    const kind = new Kind(category, category.name || 'Warning', code);
    this.#byCode = (this.#byCode ?? new Map()).set(code, kind);
    if (typeof type === 'string') this.#byName.set(type, this.#byCode);
    else this.#byClass.set(type, this.#byCode);
    return kind;
  }
}

const kinds = new KindCache();
hierarchyWatchers.add(() => kinds.clear());

export function kindOf(type: string | WarningClass, code: string | undefined): Kind {
  return kinds.get(type, code);
}

/**
 * Node emits its warning for a leaked file without a type, so the name stays `Warning` for listeners and
 * `--disable-warning`.
 */
const LEAKED_FILE = new Kind(ResourceWarning, 'Warning', undefined);

/** The kind of a warning that is emitted as text. */
export function kindOfText(type: string, code: string | undefined, message: string): Kind {
  return type === 'Warning' && code === undefined && isAboutLeakedFile(message) ? LEAKED_FILE : kindOf(type, code);
}

export function isAboutLeakedFile(message: string): boolean {
  return message.startsWith('Closing file descriptor ') && message.includes(' on garbage collection');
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

/** Whether a string has the form of a code, such as `DB1` or `API_DEPRECATED`, rather than that of a type name. */
export function looksLikeCode(text: string): boolean {
  return /^[A-Z]+[\d_][A-Z\d_]*$/.test(text);
}

/** Whether a code stands for one of Node's own deprecations or removals. */
export function isNodeCode(code: string | undefined): boolean {
  return /^(DEP\d{4}|REMOVED_\w+)$/.test(code ?? '');
}
