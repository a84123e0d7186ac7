import { suggestChoice } from '../../base/text/near-miss.js';
import { quote } from '../../base/text/printable.js';
import { usageError } from '../../base/text/usage-error.js';
import type { Category } from '../warning/classes.js';
import { type Dialect, parseAction, parseLineno, parseMessage, parseModule, type Reject, unquote } from './fields.js';
import type { ParsedRule } from './rule.js';
import { splitFields } from './split.js';

export const RULE_KEYS = ['action', 'message', 'category', 'code', 'module', 'lineno', 'reason', 'when'];

// V8 cannot compile much longer regular expressions, and only throws at the first match.
const MAX_FIELD_LENGTH = 10_000;
const COLON_FIX = 'Write action:message:category:module:lineno, and put a message with a colon in "…" or /…/.';

/** Parses and validates a rule, given as a string or an object. `source` says where it was written, for messages. */
export function parseRule(rule: unknown, source: string, dialect: Dialect): ParsedRule {
  const reject: Reject = (problem, fix) => {
    throw usageError(`bad rule in ${source}: ${quote(rule)}`, problem, fix);
  };
  if (typeof rule === 'string') return parseText(rule.trim(), source, dialect, reject);
  if (typeof rule === 'object' && rule !== null && !Array.isArray(rule)) {
    return parseObject({ ...rule }, source, reject);
  }
  return reject('A rule is a string or an object.', "Write one such as 'ignore::DEP0040'.");
}

function parseText(text: string, source: string, dialect: Dialect, reject: Reject): ParsedRule {
  checkLength(text, reject);
  const fields = splitFields(text);
  if (fields.length > 5) reject(`It has ${fields.length} fields, and a rule has at most 5.`, COLON_FIX);
  const [action = '', message = '', category = '', module = '', lineno = ''] = fields;
  const parsed = { action: parseAction(action, reject), message: parseMessage(message, dialect, reject) };
  if (category[0] !== '"' && [...' ()/\\'].some((character) => category.includes(character))) {
    reject(`${quote(category)} is not a warning type or code.`, COLON_FIX);
  }
  return {
    action: parsed.action,
    message: parsed.message,
    category: unquote(category) || undefined,
    code: undefined,
    module: parseModule(module, parsed.action, reject),
    lineno: parseLineno(lineno, reject),
    when: undefined,
    reason: undefined,
    text,
    written: { action, message, category, module, lineno, isLiteral: dialect === 'literal' },
    source,
  };
}

function parseObject(rule: Record<string, unknown>, source: string, reject: Reject): ParsedRule {
  const unknownKey = Object.keys(rule).find((key) => !RULE_KEYS.includes(key));
  if (unknownKey !== undefined) reject(`${quote(unknownKey)} is not a field.`, suggestChoice(unknownKey, RULE_KEYS));
  if (rule.action === undefined) reject('It has no action.', "Add one, such as action: 'ignore'.");
  const { message, category, lineno = 0, when } = rule;
  if (when !== undefined && typeof when !== 'function') {
    reject('"when" is not a function.', 'Pass (warning) => boolean. It works in code only.');
  }
  const text = (key: string): string => {
    const value = rule[key] === undefined ? '' : rule[key];
    if (typeof value !== 'string') reject(`"${key}" is ${quote(value)}.`, 'Give it a string, or leave it out.');
    checkLength(value, reject);
    return value.trim();
  };

  const regex = process.getBuiltinModule('node:util').types.isRegExp(message) ? message : undefined;
  const action = parseAction(text('action'), reject);
  const fields = {
    action,
    message: regex
      ? [new RegExp(regex.source, `${regex.flags.replace(/[gy]/g, '')}y`)]
      : parseMessage(text('message'), 'regex', reject),
    category: typeof category === 'function' ? checkClass(category as Category, reject) : text('category') || undefined,
    code: text('code') || undefined,
    module: parseModule(text('module'), action, reject),
    lineno: parseLineno(lineno, reject),
    when: when as ParsedRule['when'],
    reason: text('reason') || undefined,
  };
  const names = [typeof fields.category === 'function' ? fields.category.name : fields.category, fields.code];
  const written = [fields.action, regex ?? text('message'), names.filter(Boolean).join('+'), text('module')];
  const typed = {
    action: fields.action,
    message: regex ? '' : text('message'),
    category: fields.code ?? (typeof fields.category === 'string' ? fields.category : ''),
    module: text('module'),
    lineno: String(fields.lineno || ''),
    isLiteral: false,
  };
  return {
    ...fields,
    text: [...written, fields.lineno || ''].join(':').replace(/(?<!:):+$/, ''),
    written: typed,
    source,
  };
}

/** Checks that a class extends `Warning`. It compares names, so that the preload need not load the classes. */
function checkClass(category: Category, reject: Reject): Category {
  for (let each = category; typeof each === 'function'; each = Object.getPrototypeOf(each)) {
    if (each.name === 'Warning') return category;
  }
  return reject(`${quote(category)} does not extend Warning.`, 'Pass a Warning class, a type name or a code.');
}

function checkLength(text: string, reject: Reject): void {
  if (text.length <= MAX_FIELD_LENGTH) return;
  reject(
    `It is longer than ${MAX_FIELD_LENGTH} characters.`,
    'A message matches at the start, so keep only its start.',
  );
}
