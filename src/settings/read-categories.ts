import { isRecord } from '../base/runtime/is-record.js';
import { quote } from '../base/text/printable.js';
import { usageError } from '../base/text/usage-error.js';
import { builtInName } from '../core/warning/built-in-names.js';
import type { Category } from '../core/warning/classes.js';

/** Validates one source's `categories` and adds them to `parents`, so that errors show before the program starts. */
export function addCategories(parents: Map<string, Category>, value: unknown, source: string): void {
  const reject = (shown: unknown, problem: string, fix: string): never => {
    throw usageError(`bad value for "categories" in ${source}: ${quote(shown)}`, problem, fix);
  };
  const example = 'Give each type name its parent, as in { "FastifyWarning": "DeprecationWarning" }.';
  for (const [name, parent] of Object.entries(
    isRecord(value) ? value : reject(value, 'That is not a table.', example),
  )) {
    const isName = typeof parent === 'string' && parent.trim() !== '';
    if (name === '' || (!isName && typeof parent !== 'function')) {
      reject({ [name]: parent }, 'That is no parent.', example);
    }
    // The console classes were added in a later release, so an existing config may define categories with their names.
    if (builtInName(name) === name && !name.startsWith('Console'))
      reject(name, 'A built-in class cannot move.', 'Remove it.');
    parents.set(name, isName ? (builtInName(parent.trim()) ?? parent.trim()) : (parent as Category));

    for (let above = parents.get(name); typeof above === 'string'; above = parents.get(above)) {
      if (above === name) reject(name, 'It would be its own ancestor.', 'Choose another parent.');
    }
  }
}
