import { quote } from '../text/printable.js';
import { misspelledBuiltIn } from '../warning/built-in-names.js';
import type { ParsedRule } from './rule.js';

/** A notice for a rule whose category is legal, as any name is, but is nearly that of a built-in class. */
export function misspellingNotice({ category, text, source }: ParsedRule): string | undefined {
  const guess = typeof category === 'string' ? misspelledBuiltIn(category) : undefined;
  return guess && `The rule ${quote(text)} in ${source} names ${quote(category)}. Did you mean "${guess}"?`;
}
