import { dirname } from 'node:path';
import { flagValues, wordsAtLoad } from '../base/runtime/node-flags.js';
import { workingDirectory } from '../base/runtime/root.js';
import { nearMiss, suggestChoice } from '../base/text/near-miss.js';
import { quote } from '../base/text/printable.js';
import { refusal } from '../base/text/refusal.js';
import type { Dialect } from '../core/rules/fields.js';
import { splitRules } from '../core/rules/split.js';
import type { ConfigFile } from './config-file.js';
import { FILE_KEYS, KEYS, type Key, SETTINGS } from './definitions.js';

/** One source of settings, not yet checked. */
export interface Layer {
  readonly values: Record<string, unknown>;
  /** What messages call the place where a key was set. */
  source(key: string): string;
  /** Values in the `literal` dialect are all text. */
  readonly dialect: Dialect;
  /** The folder that relative paths start from, when it is not the working directory. */
  readonly folder?: string;
}

const VARIABLES = ['TSWARN_FILTERS', 'TSWARN_CONFIG', ...KEYS.map((key) => SETTINGS[key].variable)];

const SPECIFIER = "the preload's specifier";
const ENDINGS = ['/dist/register.js', '/dist/register.mjs', '/register', '/node-test'];

export function fileLayer({ path, values }: ConfigFile): Layer {
  const unknownKey = Object.keys(values).find((key) => key !== '$schema' && !FILE_KEYS.includes(key));
  if (unknownKey !== undefined) {
    const key = KEYS.find((each) => each === unknownKey);
    const repair = key
      ? `Pass --${SETTINGS[key].flag}, or set ${SETTINGS[key].variable}=1, for the one run.`
      : unknownKey === 'tswarn' || unknownKey === 'tool'
        ? 'Put the settings at the top level of the file.'
        : suggestChoice(unknownKey, FILE_KEYS);
    throw refusal(`bad key in ${path}: ${quote(unknownKey)}`, 'A config file has no such setting.', repair);
  }
  return { values, source: () => path, dialect: 'regex', folder: dirname(path) };
}

/** The rules in `--import tswarn/register?W=…`. They are read from the flags, since `--require` drops a query. */
export function specifierRules(): string[] {
  const words = wordsAtLoad();
  const fromFlags = words.some((word) => word.includes('?')) ? preloadSpecifiers(words) : [];
  // As an ES module, the preload is named by its URL, which has the query also where a program imported it.
  const url = typeof __filename === 'string' && __filename.startsWith('file:') ? __filename : '';
  const isImported = url.includes('?') && !fromFlags.some((specifier) => specifier.includes('?'));
  return (isImported ? [url] : fromFlags).flatMap(rulesInSpecifier);
}

export function rulesInSpecifier(specifier: string): string[] {
  return (specifier.includes('?') ? specifier.slice(specifier.indexOf('?') + 1).split('&') : [])
    .filter(Boolean)
    .map((parameter) => readParameter(parameter, SPECIFIER))
    .filter((rule) => rule.trim() !== '');
}

export function specifierLayer(filters: readonly string[]): Layer {
  return { values: { filters }, source: () => SPECIFIER, dialect: 'literal' };
}

/** Those among Node's flags that load tswarn's preload: by the package's name, by a path or by a URL. */
export function preloadSpecifiers(words: readonly string[], flags = ['--import', '--require', '-r']): string[] {
  return flagValues(words, flags).filter((specifier) => {
    const path = specifier.split('?', 1)[0]?.replaceAll('\\', '/') ?? '';
    const ending = ENDINGS.find((name) => path.endsWith(name));
    if (ending === undefined) return false;
    const folder = path.slice(0, -ending.length);
    // A checkout can have any name, and then only the query gives it away.
    return folder === 'tswarn' || folder.endsWith('/tswarn') || specifier.includes(folder === '.' ? '?' : '?W=');
  });
}

export function environmentLayer(env: NodeJS.ProcessEnv = process.env): Layer {
  const values: Record<string, unknown> = { filters: splitRules(env.TSWARN_FILTERS ?? '') };
  for (const key of KEYS) values[key] = variable(SETTINGS[key].variable, env);
  const source = (key: string): string => (key === 'filters' ? 'TSWARN_FILTERS' : SETTINGS[key as Key].variable);
  return { values, source, dialect: 'literal' };
}

export function flagLayer(values: Record<string, unknown>): Layer {
  const source = (key: string): string => (key === 'filters' ? '-W' : `--${SETTINGS[key as Key]?.flag ?? key}`);
  return { values, source, dialect: 'literal', folder: workingDirectory() };
}

/** An empty variable is unset. `cmd.exe` and env files leave quotes and spaces on a value. */
export function variable(name: string, env: NodeJS.ProcessEnv = process.env): string | undefined {
  const value = env[name]?.trim();
  const isQuoted =
    value !== undefined && value.length > 1 && `"'`.includes(value.charAt(0)) && value.at(-1) === value[0];
  return (isQuoted ? value.slice(1, -1) : value) || undefined;
}

/** Notices for variables such as `TSWARN_FILTER`, which would otherwise do nothing without a word. */
export function misspelledVariables(): string[] {
  return Object.keys(process.env).flatMap((name) => {
    const guess = name.startsWith('TSWARN_') && !VARIABLES.includes(name) ? nearMiss(name, VARIABLES) : undefined;
    return guess === undefined ? [] : [`${name} is not a setting. Did you mean ${guess}?`];
  });
}

function readParameter(parameter: string, source: string): string {
  const subject = `bad query in ${source}: ${quote(parameter)}`;
  if (!parameter.startsWith('W=')) {
    throw refusal(subject, 'The only parameter is W.', 'Write ?W=rule&W=rule, with %26 for a & inside a rule.');
  }
  try {
    return decodeURIComponent(parameter.slice(2));
  } catch {
    throw refusal(subject, 'It has a % that starts no escape.', 'Write a percent sign as %25.');
  }
}
