import { sourceOf } from './importers.js';

/** One name that an ES module imports, or with an empty `name` the statement itself. */
export interface StaticImport {
  /** Without `node:`. */
  readonly module: string;
  readonly name: string;
  readonly line: number;
}

/** A comment, a directive or an import. Reading stops at anything else, so that text in a string is never taken for one. */
const OPENING =
  /\s*(?:(?:#!|\/\/).*|\/\*[\s\S]*?\*\/|(['"])use \w+\1|;|(?:import|export)\b([\w$\s,*{}]*)['"]([^'"\n]+)['"](?:\s*(?:with|assert)\s*\{[^}]*\})?)/gy;

/** The imports at the top of a file, apart from those of types. */
export function staticImportsOf(file: string): StaticImport[] {
  const source = sourceOf(file);
  const lineAt = (index: number): number => source.slice(0, index).split('\n').length;
  return [...source.matchAll(OPENING)].flatMap(({ 0: statement, 2: clause = '', 3: specifier, index }) => {
    if (specifier === undefined || /^\s*type\s+(?!from)/.test(clause)) return [];
    const module = specifier.replace(/^node:/, '');
    const names = [...clause.matchAll(/[{,]\s*([\w$]+)(?=\s*[,}]|\s+as\s)/g)].map(
      ({ 0: text, 1: name = '', index: at }) => ({
        module,
        name,
        line: lineAt(index + statement.indexOf(clause) + at + text.length),
      }),
    );
    return [{ module, name: '', line: lineAt(index + statement.lastIndexOf(specifier)) }, ...names];
  });
}
