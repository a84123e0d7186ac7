// Detects rules that are valid but probably do not mean what their author meant, and suggests the intended rule. The
// rules are not corrected, because one that started to match could start to throw.

import { join } from 'node:path';
import { exists, foldersUpward } from '../../base/runtime/root.js';
import { escapeRegExp } from '../../base/text/escape.js';
import { printable, quote } from '../../base/text/printable.js';
import { misspelledBuiltIn } from '../warning/built-in-names.js';
import type { Category } from '../warning/classes.js';
import type { ParsedRule, WrittenFields } from './rule.js';

/** What is wrong, and the corrected fields. Several corrections mean that the rule should be split into several. */
type LikelyMistake = readonly [problem: string, ...changes: Partial<WrittenFields>[]];

const USUAL_FOLDERS = ['src', 'test', 'tests'];

export function likelyMistakeNotice({ written, category, text, source }: ParsedRule): string | undefined {
  if (written === undefined) return undefined;
  // Skip the checks for empty fields. V8 compiles a function on its first call, so this speeds up start-up.
  const [problem, ...changes] =
    (written.message && messageMistake(written)) ||
    categoryMistake(written) ||
    (written.module && moduleMistake(written)) ||
    guess(category) ||
    [];
  if (problem === undefined) return undefined;
  const fixes = changes.map((change) => {
    const { action, message, category, module, lineno } = { ...written, ...change };
    return printable([action, message, category, module, lineno].join(':').replace(/(?<!:):+$/, ''));
  });
  return `The rule ${quote(text)} in ${source} ${problem} Write ${fixes.join(' and ')}`;
}

/**
 * Returns a notice if the category is a likely misspelling of a built-in class. It is not an error, since a package can
 * use any name.
 */
export function nearMissNotice(category: Category, subject: string): string | undefined {
  const [problem] = guess(category) ?? [];
  return problem && `${subject} ${problem}`;
}

function guess(category: Category | undefined): LikelyMistake | undefined {
  const meant = typeof category === 'string' ? misspelledBuiltIn(category) : undefined;
  return meant === undefined ? undefined : [`names ${quote(category)}. Did you mean "${meant}"?`, { category: meant }];
}

function messageMistake({ message, category, module, isLiteral }: WrittenFields): LikelyMistake | undefined {
  if (message[0] === '"') return undefined;
  const name = message.replace(/^\[(.*)\]$/, '$1');
  if (isClassOrCode(name) && !isClassOrCode(category)) {
    const problem = `has ${name} as its message. If a text does start so, keep it, in quotes: "${message}". A class or a code comes after two colons.`;
    return [problem, { message: '', category: name, ...(category && { module: category, lineno: module }) }];
  }
  if (/^(@app|@deps)$/.test(message) && module === '') {
    const problem = `has ${message} as its message. A module comes after three colons.`;
    return [problem, { message: '', category: isClassOrCode(category) ? category : '', module: message }];
  }

  const [, body, flags] = /^\/(.+)\/([gimsuy]{1,4})$/s.exec(message) ?? [];
  if (body !== undefined && flags !== undefined && flags !== 'i') {
    return [
      'is taken as plain text, because an expression takes no flags here.',
      { message: `/${withoutFlags(body, flags)}/` },
    ];
  }
  if (message[0] === '/') return undefined;
  if (isLiteral) {
    const isRegex = message[0] === '^' || message.includes('.*') || /\\[dws(.]/.test(message);
    return isRegex ? ['has its message taken as literal text here.', { message: `/${message}/` }] : undefined;
  }

  const [, tags, rest] = /^((?:\[[^\]\\^]+\] *)+)(\.\*.*)?$/.exec(message) ?? [];
  if (tags !== undefined && isWord(tags.slice(1, tags.indexOf(']')))) {
    const problem = 'also hides any text that starts with one of the letters in its brackets.';
    return [problem, { message: rest ? `/${escapeRegExp(tags)}${rest}/` : `"${message}"` }];
  }
  if (!/\|\|| \| |^\||[^\\]\|$/.test(message)) return undefined;
  return ['also matches other text, because | separates alternatives.', { message: `"${message}"` }];
}

function categoryMistake({ category, module, lineno }: WrittenFields): LikelyMistake | undefined {
  if (category.length < 7 && /^DEP\d+$/i.test(category)) {
    return [
      "matches nothing, because Node's codes have four digits.",
      { category: `DEP${category.slice(3).padStart(4, '0')}` },
    ];
  }
  if (module === '' && isInstalled(category)) {
    const problem = `has the package ${category} as its category. If a type has that name too, put it in quotes. A module comes after three colons.`;
    return [problem, { category: '', module: category }];
  }
  if (category[0] === '"' || ![...'@.,|;[^$'].some((character) => category.includes(character))) return undefined;
  if (category[0] === '@' || /\.[cm]?[jt]sx?$/.test(category)) {
    const problem = `has ${category} as its category. A module comes after three colons.`;
    return [problem, { category: '', module: category, lineno: lineno || (/^\d+$/.test(module) ? module : '') }];
  }
  const names = alternatives(category).map((name) => name.replace(/^.*\.(?=[A-Z])/, ''));
  const problem = 'matches nothing, because a category is one name, with * as its only wildcard.';
  return names.join() === category && names.length === 1
    ? undefined
    : [problem, ...names.map((name) => ({ category: name }))];
}

function moduleMistake({ action, category, module }: WrittenFields): LikelyMistake | undefined {
  if (module === '@app' || module[0] === '/' || module[0] === '"') return undefined;
  if (category === '' && isClassOrCode(module)) {
    return [`has ${module} as its module. A class or a code comes after two colons.`, { category: module, module: '' }];
  }
  const meant = USUAL_FOLDERS.includes(module) ? `./${module}` : module === '__main__' ? '@app' : undefined;
  if (meant !== undefined) return [`looks for a package named ${module}.`, { module: meant }];

  if (module.includes('/') && module[0] !== '@') {
    const literal = withLiteralParentheses(module);
    // An `ignore` rule matches under both readings, so it needs no notice.
    if (literal === module || ('ignore'.startsWith(action.toLowerCase()) && action !== '')) return undefined;
    return ['takes its parentheses as a group of the pattern, not as part of a name.', { module: literal }];
  }
  if (!/[,|^$]|\.\*$/.test(module) || module.includes('{')) return undefined;
  const names = alternatives(module).map((name) => name.replace(/\\?\.?\*$/, ''));
  return ['matches no package, because a module is one name or one glob.', ...names.map((name) => ({ module: name }))];
}

/**
 * Escapes the parentheses in a glob such as `./app/(shop)/**`. A path without wildcards is matched literally anyway.
 */
export function withLiteralParentheses(glob: string): string {
  const literal = glob.replace(/(?<![?*+@![])\(([^|()]*)\)/g, '[(]$1[)]');
  return /[*?{]/.test(glob) ? literal : glob;
}

function isInstalled(name: string): boolean {
  const mayBePackage = name !== '' && name === name.toLowerCase() && name[0] !== '.';
  return mayBePackage && foldersUpward().some((folder) => exists(join(folder, 'node_modules', name, 'package.json')));
}

function isClassOrCode(text: string): boolean {
  return text === 'Warning' || /^([A-Z]\w*Warning|[A-Z]*DEP\d+)$/.test(text);
}

/** Splits a list or a regular expression, such as `A,B` or `^[A]|B.*`, into the names in it. */
function alternatives(text: string): string[] {
  const names = text.replace(/[[\]()^$]/g, '').replaceAll('.*', '*');
  return names.split(/[,|;]/).flatMap((name) => name.trim() || []);
}

/** Whether text in brackets is a word, such as `Vue warn`, rather than a character class, such as `Dd` or `a-z0-9`. */
function isWord(text: string): boolean {
  const withoutRanges = text.replace(/^(\w-\w)+/, '').toLowerCase();
  const letters = [...new Set(withoutRanges.match(/[a-z]/g))].join('');
  return letters.length > 1 && !'abcdefghijklmnopqrstuvwxyz'.includes(letters);
}

function withoutFlags(body: string, flags: string): string {
  const replacements: Record<string, string | false> = {
    '.': flags.includes('s') && '[^]',
    $: flags.includes('m') && '(?=\\n|$)',
  };
  return body.replace(/\\.|\[(?:\\.|[^\]\\])*\]?|[.$]/g, (token) => replacements[token] || token);
}
