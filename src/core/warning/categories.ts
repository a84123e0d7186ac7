import { quote } from '../../base/text/printable.js';
import { usageError } from '../../base/text/usage-error.js';
import * as builtIns from './classes.js';
import { type Category, DeprecationWarning, Warning, type WarningClass } from './classes.js';

const MAX_INVENTED = 1000;

const classes = new Map<string, WarningClass>(Object.entries(builtIns));
// A minifier renames classes, but rules match them by name.
for (const [name, category] of classes) Object.defineProperty(category, 'name', { value: name });

const invented = new WeakSet<WarningClass>();

/** Called when a class gets a new parent, so that caches based on the hierarchy are cleared. @internal */
export const hierarchyWatchers = new Set<() => void>();

/**
 * Places a warning type in the hierarchy and returns its class. Without a parent, a name that contains
 * "deprecat" goes under `DeprecationWarning`, and any other under `Warning`.
 *
 * @param name The type name, as it is passed to `process.emitWarning`.
 * @param parent A class or a type name. Defaults to the type's current parent.
 * @returns The class, which is the same for each call with this name.
 * @throws {TypeError} If the name is empty, a built-in class would move, or the parent is invalid or would make a cycle.
 * @example
 * defineWarning('FastifyWarning', DeprecationWarning);
 * filterWarnings('error::DeprecationWarning'); // now covers Fastify's too
 */
export function defineWarning(name: string, parent?: Category): typeof Warning {
  const invalid = (problem: string, fix: string): TypeError =>
    usageError(`cannot define the warning ${quote(name)}`, problem, fix);
  if (typeof name !== 'string' || name === '') throw invalid('A name is needed.', "Pass one such as 'MyWarning'.");
  const category = classNamed(name, true);
  if (parent === undefined) return category as typeof Warning;

  const base = typeof parent === 'string' && parent !== '' ? classNamed(parent, true) : parent;
  if (!isWarningClass(base)) throw invalid(`${quote(parent)} is no parent.`, 'Pass a Warning class or its name.');
  if (Object.getPrototypeOf(category) !== base) {
    if (!invented.has(category) && !name.startsWith('Console'))
      throw invalid('A built-in class cannot move.', 'Choose another name.');
    if (isSubclass(base, category)) throw invalid('It would be its own ancestor.', 'Choose another parent.');
    Object.setPrototypeOf(category, base);
    Object.setPrototypeOf(category.prototype, base.prototype);
    for (const watcher of hierarchyWatchers) watcher();
  }
  return category as typeof Warning;
}

/** The class for a type name. An unknown name gets a new class. @internal */
export function classNamed(name: string, keep = classes.size < MAX_INVENTED): WarningClass {
  let category = classes.get(name);
  if (category === undefined) {
    category = class extends (/deprecat/i.test(name) ? DeprecationWarning : Warning) {};
    Object.defineProperty(category, 'name', { value: name });
    invented.add(category);
    if (keep) classes.set(name, category);
  }
  return category;
}

/** Whether tswarn made this class from a name. @internal */
export function isInvented(category: WarningClass): boolean {
  return invented.has(category);
}

/** @internal */
export function isWarningClass(value: unknown): value is WarningClass {
  return typeof value === 'function' && isSubclass(value as WarningClass, Warning);
}

/** @internal */
export function isSubclass(category: WarningClass, ancestor: WarningClass): boolean {
  return category === ancestor || category.prototype instanceof ancestor;
}

/** Whether this is a built-in class or one that tswarn made, and so has no constructor of its own. @internal */
export function isRegistered(category: WarningClass): boolean {
  return classes.get(category.name) === category;
}
