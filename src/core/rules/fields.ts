import { escapeRegExp } from '../../base/text/escape.js';
import { suggestChoice } from '../../base/text/near-miss.js';
import { quote } from '../../base/text/printable.js';
import { reasonOf } from '../../base/text/usage-error.js';
import type { ModulePattern, ParsedRule } from './rule.js';

/** Throws a usage error that quotes the rule being parsed. */
export type Reject = (problem: string, fix: string) => never;

/** Whether an unquoted message field is only literal text, or also a regular expression. */
export type Dialect = 'literal' | 'regex';

// In Python's order, because an abbreviation such as `a` means the first action that starts with it.
const ACTIONS = ['default', 'always', 'all', 'ignore', 'module', 'once', 'error', 'first'] as const;

export function parseAction(text: string, reject: Reject): ParsedRule['action'] {
  const action = ACTIONS.find((name) => name.startsWith(text.toLowerCase()));
  if (action !== undefined) return action === 'all' ? 'always' : action;
  const problem = `${quote(text)} is not an action.`;
  if (text[0] === '"' || text[0] === "'") reject(problem, 'Remove the quotes around the rule: the shell left them in.');
  return reject(problem, suggestChoice(text, ACTIONS));
}

export function parseMessage(text: string, dialect: Dialect, reject: Reject): RegExp[] | undefined {
  if (text === '') return undefined;
  const source = betweenSlashes(text);
  if (source !== undefined) return [compile(source, 'iy', reject)];
  if ((text[0] === '/' || text[0] === '"') && !text.includes(text[0], 1)) {
    reject(`The message opens with ${text[0]} and never closes.`, `End it with ${text[0]}, or wrap it all in "…".`);
  }
  const literal = new RegExp(escapeRegExp(unquote(text).trimStart()), 'iy');
  if (dialect === 'literal' || unquote(text) !== text) return [literal];
  try {
    return [literal, new RegExp(text, 'iy')];
  } catch {
    // Text pasted from a warning may not be a valid regular expression. Then it matches only literally.
    return [literal];
  }
}

export function parseModule(field: string, action: ParsedRule['action'], reject: Reject): ModulePattern | undefined {
  if (field === '') return undefined;
  const source = betweenSlashes(field);
  if (source !== undefined) return { type: 'regex', regex: compile(source, field.endsWith('i') ? 'i' : '', reject) };
  const text = unquote(field).replaceAll('\\', '/');
  if (text.toLowerCase() === '@app') return { type: 'app' };
  if (text.toLowerCase() === '@deps') return { type: 'deps' };
  if (text[0] === '@') {
    if (text.split('/').filter(Boolean).length === 2) return { type: 'name', package: text };
    const fix = `${suggestChoice(text, ['@app', '@deps', '@scope/name', '@scope/*'])} A path starts with "./".`;
    reject(`${quote(text)} is not a module.`, fix);
  }
  if (text.includes('/') || text[0] === '.')
    return { type: 'name', path: text, hasNamesInParentheses: action === 'ignore' };
  return { type: 'name', package: text, path: text.includes('.') ? text : undefined };
}

export function parseLineno(value: unknown, reject: Reject): number {
  const isDigits = typeof value === 'string' && [...value].every((digit) => digit >= '0' && digit <= '9');
  const lineno = isDigits ? Number(value) : value;
  if (typeof lineno === 'number' && Number.isSafeInteger(lineno) && lineno >= 0) return lineno;
  return reject(
    `${quote(value)} is not a line number.`,
    'Use a whole number, or 0 for any line. Write a path from the root, without a drive letter.',
  );
}

export function unquote(text: string): string {
  return text.length > 1 && text[0] === '"' && text.endsWith('"') ? text.slice(1, -1) : text;
}

function betweenSlashes(text: string): string | undefined {
  return text[0] === '/' ? /^\/(.*)\/i?$/s.exec(text)?.[1] : undefined;
}

function compile(source: string, flags: string, reject: Reject): RegExp {
  try {
    return new RegExp(source, flags);
  } catch (error) {
    return reject(
      `${reasonOf(error)}.`,
      'Escape the character with \\, or write the text as "…" to match it literally.',
    );
  }
}
