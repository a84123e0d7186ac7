// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const UNPRINTABLE = /[\u0000-\u0008\u000a-\u001f\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;
const SLICE_LENGTH = 2 ** 20;

/**
 * Makes untrusted text safe to print on one line. It escapes control codes, direction overrides, and the prefixes that
 * GitHub Actions and Azure Pipelines run as commands: a leading `::`, and `##[`.
 */
export function printable(text: string): string {
  return escapeUnprintable(text, '\\n')
    .replace(/^(\s*):(?=:)/, '$1\\:')
    .replace(/##(vso)?\[/g, '##$1\\[');
}

/** JSON that is safe on a terminal and in a CI log too: `JSON.stringify` leaves some control codes as they are. */
export function printableJson(value: unknown, indent?: string | number): string {
  return escapeUnprintable(JSON.stringify(value, undefined, indent), '\n').replace(/#(?=#(vso)?\[)/g, unicodeEscape);
}

/** Formats a value for an error message: quoted, escaped and shortened. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return `"${printable(value.length > 200 ? `${value.slice(0, 200)}…` : value)}"`;
  const { inspect, types } = process.getBuiltinModule('node:util');
  // Inspecting a promise would print the async context that Node stores on it.
  if (types.isPromise(value)) return 'a promise';
  return printable(inspect(value, { depth: 1, breakLength: Infinity, maxStringLength: 200, maxArrayLength: 10 }));
}

/** It works in slices, because V8 aborts the process when one `replace` has tens of millions of matches. */
function escapeUnprintable(text: string, lineBreak: string): string {
  let escaped = '';
  for (let start = 0; start < text.length; start += SLICE_LENGTH) {
    escaped += text
      .slice(start, start + SLICE_LENGTH)
      .replace(UNPRINTABLE, (character) => (character === '\n' ? lineBreak : unicodeEscape(character)));
  }
  return escaped;
}

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
