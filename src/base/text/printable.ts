// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const UNPRINTABLE = /[\u0000-\u0008\u000a-\u001f\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;

/**
 * Untrusted text as one inert line. Control codes and direction overrides are spelled out, and so are the
 * two prefixes that GitHub Actions and Azure Pipelines obey in any log: `::` at the start, and `##[`.
 */
export function printable(text: string): string {
  return text
    .replace(UNPRINTABLE, (character) => (character === '\n' ? '\\n' : unicodeEscape(character)))
    .replace(/^(\s*):(?=:)/, '$1\\:')
    .replace(/##(vso)?\[/g, '##$1\\[');
}

/** JSON that is safe on a terminal and in a CI log too: `JSON.stringify` leaves some control codes as they are. */
export function printableJson(value: unknown, indent?: string | number): string {
  return JSON.stringify(value, undefined, indent)
    .replace(UNPRINTABLE, (character) => (character === '\n' ? character : unicodeEscape(character)))
    .replace(/#(?=#(vso)?\[)/g, unicodeEscape);
}

/** A value as an error message quotes it. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return `"${printable(value.length > 200 ? `${value.slice(0, 200)}…` : value)}"`;
  const { inspect } = process.getBuiltinModule('node:util');
  return printable(inspect(value, { depth: 1, breakLength: Infinity, maxStringLength: 200, maxArrayLength: 10 }));
}

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
