import { quote } from '../../base/text/printable.js';
import { refusal } from '../../base/text/refusal.js';
import * as builtIns from './classes.js';
import { type Category, DeprecationWarning, Warning, type WarningClass } from './classes.js';

const MAX_INVENTED = 1000;

const classes = new Map<string, WarningClass>(Object.entries(builtIns));
// A bundler renames classes, and rules go by their names.
for (const [name, category] of classes) Object.defineProperty(category, 'name', { value: name });

const invented = new WeakSet<WarningClass>();

/** Told when a class changes its parent, which outdates whatever was worked out from the hierarchy. @internal */
export const hierarchyWatchers = new Set<() => void>();

/**
 * Places a warning type in the hierarchy and returns its class. Without a parent, a name that contains
 * "deprecat" goes under `DeprecationWarning`, and any other under `Warning`.
 *
 * @example
 * defineWarning('FastifyWarning', DeprecationWarning);
 * filterWarnings('error::DeprecationWarning'); // now covers Fastify's too
 */
export function defineWarning(name: string, parent?: Category): typeof Warning {
  const refuse = (problem: string, repair: string): TypeError =>
    refusal(`cannot define the warning ${quote(name)}`, problem, repair);
  if (typeof name !== 'string' || name === '') throw refuse('A name is needed.', "Pass one such as 'MyWarning'.");
  const category = classNamed(name, true);
  if (parent === undefined) return category as typeof Warning;

  const base = typeof parent === 'string' && parent !== '' ? classNamed(parent, true) : parent;
  if (!isWarningClass(base)) throw refuse(`${quote(parent)} is no parent.`, 'Pass a Warning class or its name.');
  if (Object.getPrototypeOf(category) !== base) {
    if (!invented.has(category) && !name.startsWith('Console'))
      throw refuse('A built-in class cannot move.', 'Choose another name.');
    if (isSubclass(base, category)) throw refuse('It would be its own ancestor.', 'Choose another parent.');
    Object.setPrototypeOf(category, base);
    Object.setPrototypeOf(category.prototype, base.prototype);
    for (const watcher of hierarchyWatchers) watcher();
  }
  return category as typeof Warning;
}

/** The class of a type name, invented if it is unknown. @internal */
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
