import { lazy } from '../runtime/memoize.js';
import { loadWithoutStubs } from '../runtime/stubs.js';

/** An `import`, an `export … from` or a `require` with a literal specifier. */
export interface Import {
  /** Without `node:`. */
  readonly specifier: string;
  /** True for an import or export declaration, and false for `import()` and `require()`. */
  readonly isStatic: boolean;
  /** The `import`, `export` or `require` token. */
  readonly start: Token;
  /** The line of its specifier. */
  readonly lineno: number;
  /** The exports that it asks for between braces. */
  readonly names: readonly Token[];
}

/** Returns the imports in `source` up to the offset `end`, without type-only imports. */
export function importsIn(source: string, filename: string, end?: number): Import[] {
  const tokens = tokensOf(source, filename, end);
  return tokens.flatMap((start, index) => {
    if (!isAny(start, 'import', 'export', 'require') || isAny(tokens[index - 1], '.', '?.')) return [];
    const isStatic = !isAny(tokens[index + 1], '(');
    const clause = isStatic ? clauseAfter(tokens, index) : [tokens[index + 1]];
    const literal = clause && tokens[index + clause.length + 1];
    if (literal?.type !== 'string' || (!isStatic && !isAny(tokens[index + 3], ')', ','))) return [];
    const specifier = literal.text.replace(/^node:/, '');
    return { specifier, isStatic, start, lineno: literal.lineno, names: isStatic ? namesIn(clause as Token[]) : [] };
  });
}

/** The tokens between a keyword and its specifier. Undefined for any other statement, and for an import of types. */
function clauseAfter(tokens: readonly Token[], index: number): Token[] | undefined {
  const [keyword, first, second] = tokens.slice(index, index + 3);
  if (keyword?.text === 'import' && first?.type === 'string') return [];
  const isOfTypes = isAny(first, 'type') && !isAny(second, 'from', ',');
  if (isOfTypes || (keyword?.text !== 'import' && !(keyword?.text === 'export' && isAny(first, '{', '*'))))
    return undefined;

  for (let at = index + 1; at < tokens.length; at++) {
    const token = tokens[at] as Token;
    if (isAny(token, 'from') && tokens[at + 1]?.type === 'string') return tokens.slice(index + 1, at + 1);
    if (isAny(tokens[at - 1], '}') || (token.type === 'other' && !isAny(token, '{', '}', ',', '*'))) break;
  }
  return undefined;
}

function namesIn(clause: readonly Token[]): Token[] {
  const opening = clause.findIndex((token) => isAny(token, '{'));
  // This skips `type A`, where the first word is followed by another.
  const isName = (token: Token, index: number): boolean =>
    token.type !== 'other' && isAny(clause[index - 1], '{', ',') && isAny(clause[index + 1], ',', '}', 'as');
  return opening < 0 ? [] : clause.filter((token, index) => index > opening && isName(token, index));
}

/** A JavaScript or TypeScript token other than a comment or whitespace. */
export interface Token {
  readonly type: 'word' | 'string' | 'other';
  /** As it is written, and for a string without its quotes. */
  readonly text: string;
  readonly lineno: number;
  readonly column: number;
}

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;
const lexer = lazy((): typeof import('./lexer.js') => loadWithoutStubs(() => require('./lexer.js')));

/** Tokenizes `source` up to the offset `end`. The file extension decides whether JSX is allowed. */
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

/** Whether a token is one of these words or punctuators. A string literal with the same text is not. */
export function isAny(token: Token | undefined, ...texts: string[]): boolean {
  return token !== undefined && token.type !== 'string' && texts.includes(token.text);
}
