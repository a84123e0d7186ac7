// The fallback library for browsers and unsupported versions of Node. `warn()` prints to the console, and functions
// that need Node's warnings report that they do not work.
import { usageError } from '../base/text/usage-error.js';
import { type Category, UserWarning } from '../core/warning/classes.js';

export { defineWarning } from '../core/warning/categories.js';
export * from '../core/warning/classes.js';

type Options = { code?: string; detail?: string };

const MAX_REMEMBERED = 1000;
const shown = new Set<string>();

/** Prints each text once. */
export function warn(message: string | Error, second: Category | Options = UserWarning, third: Options = {}): void {
  const [category, options] = typeof second === 'object' ? [UserWarning, second] : [second, third];
  const isText = typeof message === 'string';
  const name = isText ? (typeof category === 'string' ? category : category.name) : message.name;
  const { code, detail } = isText ? options : { ...(message as typeof options), ...options };
  const text = `${code ? `[${code}] ` : ''}${name}: ${isText ? message : message.message}${detail ? `\n${detail}` : ''}`;
  if (name === 'PendingDeprecationWarning' || shown.has(text)) return;
  if (shown.size >= MAX_REMEMBERED) shown.clear();
  shown.add(text);
  console.warn('%s', text);
}

export function filterWarnings(): void {
  warn('Rules have no effect here, since they need Node 20.19 or later.', 'TswarnWarning');
}

export function withFilters(_rules: unknown, fn: () => unknown): unknown {
  filterWarnings();
  return fn();
}

export function install(): () => void {
  filterWarnings();
  return resetWarnings;
}

export function resetWarnings(): void {}

export const simpleFilter = filterWarnings;
export const catchWarnings = unavailable('catchWarnings');
export const warns = unavailable('warns');
export const deprecatedCall = unavailable('deprecatedCall');
export const doesNotWarn = unavailable('doesNotWarn');
export const recwarn = unavailable('recwarn');
export const useFilters = unavailable('useFilters');
export const toWarning = unavailable('toWarning');
export class WarningsRecorder {}

function unavailable(name: string): () => never {
  return () => {
    throw usageError(
      `${name}() does not work here`,
      "It needs Node's process warnings.",
      'Run it on Node 20.19 or later.',
    );
  };
}
