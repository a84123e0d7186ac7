const MESSAGE = 1;
const MODULE = 3;

/** Splits a list such as `TSWARN_FILTERS` at commas and line breaks, and skips empty rules. */
export function splitRules(list: string): string[] {
  const rules: string[] = [];
  for (const line of list.split(/[\r\n]/)) {
    for (let start = 0; start < line.length; ) {
      const { end } = scanRule(line, start, ':,');
      rules.push(line.slice(start, end).trim());
      start = end + 1;
    }
  }
  return rules.filter(Boolean);
}

/** Splits one rule into its trimmed fields. Quotes and slashes around a field are kept. */
export function splitFields(rule: string): string[] {
  return scanRule(rule, 0, ':').fields;
}

function scanRule(text: string, start: number, separators: string): { fields: string[]; end: number } {
  const fields: string[] = [];
  for (let from = start; ; ) {
    const end = fieldEnd(text, from, separators, fields.length);
    fields.push(text.slice(from, end).trim());
    if (text[end] !== ':') return { fields, end };
    from = end + 1;
  }
}

function fieldEnd(text: string, start: number, separators: string, field: number): number {
  let index = start;
  while (text[index] === ' ' || text[index] === '\t') index++;
  if (text[index] === '"' || (text[index] === '/' && (field === MESSAGE || field === MODULE))) {
    index = closingDelimiter(text, index, separators) ?? index;
  }
  // The commas of a glob such as `./{src,lib}/**` belong to it.
  for (let braces = 0; index < text.length; index++) {
    const character = text[index] as string;
    if (field === MODULE && character === '{' && text.includes('}', index)) braces++;
    else if (character === '}') braces--;
    else if (separators.includes(character) && (braces <= 0 || character === ':')) break;
  }
  return index;
}

/**
 * Finds the closing quote or slash. It must be at the end of the field, so `"x" is old` and `/a/b is old` are plain
 * text.
 */
function closingDelimiter(text: string, open: number, separators: string): number | undefined {
  const delimiter = text[open];
  let isInClass = false;
  for (let index = open + 1; index < text.length; index++) {
    const character = text[index];
    if (delimiter === '/' && character === '\\') index++;
    else if (delimiter === '/' && (character === '[' || character === ']')) isInClass = character === '[';
    else if (character === delimiter && !isInClass) {
      const next = text.slice(index + (delimiter === '/' && text[index + 1] === 'i' ? 2 : 1)).trimStart()[0];
      if (next === undefined || separators.includes(next)) return index;
    }
  }
  return undefined;
}
