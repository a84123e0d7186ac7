import { isRecord } from '../base/runtime/is-record.js';
import { quote } from '../base/text/printable.js';
import { refusal } from '../base/text/refusal.js';
import { builtInName } from '../core/warning/built-in-names.js';
import type { Category } from '../core/warning/classes.js';

/** Adds one source's `categories` to `parents`, checked here so that a fault shows before the program starts. */
export function addCategories(parents: Map<string, Category>, value: unknown, source: string): void {
  const reject = (shown: unknown, problem: string, repair: string): never => {
    throw refusal(`bad value for "categories" in ${source}: ${quote(shown)}`, problem, repair);
  };
  const example = 'Give each type name its parent, as in { "FastifyWarning": "DeprecationWarning" }.';
  for (const [name, parent] of Object.entries(
    isRecord(value) ? value : reject(value, 'That is not a table.', example),
  )) {
    const isName = typeof parent === 'string' && parent.trim() !== '';
    if (name === '' || (!isName && typeof parent !== 'function')) {
      reject({ [name]: parent }, 'That is no parent.', example);
    }
    // The classes for the console came later, and a config may have placed a type of such a name before.
    if (builtInName(name) === name && !name.startsWith('Console'))
      reject(name, 'A built-in class cannot move.', 'Remove it.');
    parents.set(name, isName ? (builtInName(parent.trim()) ?? parent.trim()) : (parent as Category));

    for (let above = parents.get(name); typeof above === 'string'; above = parents.get(above)) {
      if (above === name) reject(name, 'It would be its own ancestor.', 'Choose another parent.');
    }
  }
}
