import { quote } from '../text/printable.js';
import { BUILT_IN_NAMES, misspelledBuiltIn } from '../warning/built-in-names.js';
import type { Category } from '../warning/classes.js';
import type { ParsedRule } from './rule.js';

/** A notice for a rule that is legal but most likely a slip. */
export function misspellingNotice({ category, message, text, source }: ParsedRule): string | undefined {
  const subject = (): string => `The rule ${quote(text)} in ${source}`;
  if (category !== undefined) return nearMissNotice(category, subject);
  const start = message?.[0]?.source;
  if (start === undefined || !(BUILT_IN_NAMES.includes(start) || /^DEP\d{4}$/.test(start))) return undefined;
  return `${subject()} has ${start} as its message. To match a class or a code, put two colons before it.`;
}

/** Any name is legal as a category, since any package can invent one. This one is nearly that of a built-in class. */
export function nearMissNotice(category: Category, subject: () => string): string | undefined {
  const guess = typeof category === 'string' ? misspelledBuiltIn(category) : undefined;
  return guess && `${subject()} names ${quote(category)}. Did you mean "${guess}"?`;
}
