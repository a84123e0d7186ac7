import { isAny, type Token, tokensOf } from './tokens.js';

/** An `import`, an `export … from` or a `require` whose specifier is written out. */
export interface Import {
  /** Without `node:`. */
  readonly specifier: string;
  /** Whether it is linked before any code runs. */
  readonly isStatic: boolean;
  /** Where its first word is. */
  readonly start: Token;
  /** The line of its specifier. */
  readonly lineno: number;
  /** The exports that it asks for between braces. */
  readonly names: readonly Token[];
}

/** The imports of a source as far as the offset `end`, apart from those of types. */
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
  // `type A` has another word after its first.
  const isName = (token: Token, index: number): boolean =>
    token.type !== 'other' && isAny(clause[index - 1], '{', ',') && isAny(clause[index + 1], ',', '}', 'as');
  return opening < 0 ? [] : clause.filter((token, index) => index > opening && isName(token, index));
}
