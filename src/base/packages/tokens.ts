import { loadPastStubs } from '../runtime/late-load.js';
import { lazy } from '../runtime/memoize.js';

/** A piece of JavaScript or TypeScript that is neither a comment nor a space. */
export interface Token {
  readonly type: 'word' | 'string' | 'other';
  /** As it is written, and for a string without its quotes. */
  readonly text: string;
  readonly lineno: number;
  readonly column: number;
}

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;
const lexer = lazy((): typeof import('./lexer.js') => loadPastStubs(() => require('./lexer.js')));

/** The tokens of a source, as far as the offset `end`. The file's name tells whether `<` may open an element. */
export function tokensOf(source: string, filename: string, end = source.length): Token[] {
  const tokens: Token[] = [];
  let [offset, lineno, lineStart] = [0, 1, 0];
  for (const { type, value } of lexer().jsTokens(source, { jsx: /\.[jt]sx$/.test(filename) as true })) {
    if (offset > end) break;
    const isString = type === 'StringLiteral' || type === 'NoSubstitutionTemplate';
    const column = offset - lineStart + 1;
    if (isString) tokens.push({ type: 'string', text: value.slice(1, -1), lineno, column });
    else if (type !== 'WhiteSpace' && type !== 'LineTerminatorSequence' && !type.endsWith('Comment'))
      tokens.push({ type: type === 'IdentifierName' ? 'word' : 'other', text: value, lineno, column });

    offset += value.length;
    if (!LINE_BREAK.test(value)) continue;
    const lines = value.split(LINE_BREAK);
    lineno += lines.length - 1;
    lineStart = offset - (lines.at(-1) as string).length;
  }
  return tokens;
}

/** Whether a token is one of these words or marks, rather than a string with such a text. */
export function isAny(token: Token | undefined, ...texts: string[]): boolean {
  return token !== undefined && token.type !== 'string' && texts.includes(token.text);
}
