import { dirname } from 'node:path';
import { isRecord } from '../base/runtime/is-record.js';
import { flagValues, wordsAtLoad } from '../base/runtime/node-flags.js';
import { workingDirectory } from '../base/runtime/root.js';
import { shared } from '../base/runtime/shared-state.js';
import { nearMiss, suggestChoice } from '../base/text/near-miss.js';
import { quote } from '../base/text/printable.js';
import { usageError } from '../base/text/usage-error.js';
import type { Dialect } from '../core/rules/fields.js';
import { splitRules } from '../core/rules/split.js';
import type { ConfigFile } from './config-file.js';
import { FILE_KEYS, KEYS, type Key, SETTINGS } from './definitions.js';

/** One source of settings, such as the environment or a config file, before validation. */
export interface Layer {
  readonly values: Record<string, unknown>;
  /** Names the place where a key was set, for messages. */
  source(key: string): string;
  /** In the `literal` dialect, all values are strings. */
  readonly dialect: Dialect;
  /** The directory that relative paths are resolved against. Defaults to the working directory. */
  readonly folder?: string;
}

const VARIABLES = ['TSWARN_FILTERS', 'TSWARN_CONFIG', ...KEYS.map((key) => SETTINGS[key].variable)];

const SPECIFIER = "the preload's specifier";
const NO_CONFIG = 'config=none';
const ENDINGS = ['/dist/register.js', '/dist/register.mjs', '/register', '/node-test'];

/** The top level of a config file, and its `test` table if it has one. Throws a usage error for an unknown key. */
export function fileLayers({ path, values: { $schema, test, ...values } }: ConfigFile): { top: Layer; test?: Layer } {
  const layerOf = (table: Record<string, unknown>, source: string): Layer => {
    checkKeys(table, source);
    return { values: table, source: () => source, dialect: 'regex', folder: dirname(path) };
  };
  const top = layerOf(values, path);
  if (test === undefined) return { top };
  if (isRecord(test)) return { top, test: layerOf(test, testTableIn(path)) };
  const fix = 'Put the settings for tests under [test] in TOML, or in "test": { } in JSON.';
  throw usageError(`bad value for "test" in ${path}: ${quote(test)}`, 'That is not a table.', fix);
}

/** What messages call the `test` table of a config file. */
export function testTableIn(path: string): string {
  return `${path} [test]`;
}

function checkKeys(table: Record<string, unknown>, source: string): void {
  const unknownKey = Object.keys(table).find((key) => !FILE_KEYS.includes(key));
  if (unknownKey === undefined) return;
  const key = KEYS.find((each) => each === unknownKey);
  const fix = key
    ? `Pass --${SETTINGS[key].flag}, or set ${SETTINGS[key].variable}=1, for the one run.`
    : ['tswarn', 'tool', 'test'].includes(unknownKey)
      ? 'Put the settings at the top level of the file, or directly in its "test" table.'
      : suggestChoice(unknownKey, [...FILE_KEYS, 'test']);
  throw usageError(`bad key in ${source}: ${quote(unknownKey)}`, 'A config file has no such setting.', fix);
}

/** What `tswarn/register?config=none&W=…` asks for. */
export interface Query {
  readonly rules: string[];
  readonly readsNoConfig: boolean;
}

/** The query on the preload's specifier. It is read from Node's flags, since `--require` drops a query. */
export function preloadQuery(): Query {
  const words = wordsAtLoad();
  const fromFlags = words.some((word) => word.includes('?')) ? preloadSpecifiers(words) : [];
  // As an ES module, the preload's own URL has the query, even if the program imported it itself.
  const url = typeof __filename === 'string' && __filename.startsWith('file:') ? __filename : '';
  const isImported = url.includes('?') && !fromFlags.some((specifier) => specifier.includes('?'));
  const query = queryOf(...(isImported ? [url] : fromFlags));
  return shared.readsNoConfig ? { ...query, readsNoConfig: true } : query;
}

export function queryOf(...specifiers: string[]): Query {
  const parameters = specifiers.flatMap((specifier) =>
    specifier.includes('?') ? specifier.slice(specifier.indexOf('?') + 1).split('&') : [],
  );
  const rules = parameters
    .filter((parameter) => parameter !== '' && parameter !== NO_CONFIG)
    .map((parameter) => readParameter(parameter, SPECIFIER))
    .filter((rule) => rule.trim() !== '');
  return { rules, readsNoConfig: parameters.includes(NO_CONFIG) };
}

export function specifierLayer(filters: readonly string[]): Layer {
  return { values: { filters }, source: () => SPECIFIER, dialect: 'literal' };
}

/** Returns the values among Node's flags that load tswarn's preload, by package name, path or URL. */
export function preloadSpecifiers(words: readonly string[], flags = ['--import', '--require', '-r']): string[] {
  return flagValues(words, flags).filter((specifier) => {
    const path = specifier.split('?', 1)[0]?.replaceAll('\\', '/') ?? '';
    const ending = ENDINGS.find((name) => path.endsWith(name));
    if (ending === undefined) return false;
    const folder = path.slice(0, -ending.length);
    // A checkout of tswarn can have any directory name, and is then recognized only by its query.
    return (
      folder === 'tswarn' ||
      folder.endsWith('/tswarn') ||
      (folder === '.' ? ['?'] : ['?W=', `?${NO_CONFIG}`]).some((start) => specifier.includes(start))
    );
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

/** Reads a variable, without the quotes and spaces that `cmd.exe` and env files leave on it. Empty counts as unset. */
export function variable(name: string, env: NodeJS.ProcessEnv = process.env): string | undefined {
  const value = env[name]?.trim();
  const isQuoted =
    value !== undefined && value.length > 1 && `"'`.includes(value.charAt(0)) && value.at(-1) === value[0];
  return (isQuoted ? value.slice(1, -1) : value) || undefined;
}

/**
 * Returns a notice for each misspelled variable, such as `TSWARN_FILTER`, which would otherwise be ignored silently.
 */
export function misspelledVariables(): string[] {
  return Object.keys(process.env).flatMap((name) => {
    const guess = name.startsWith('TSWARN_') && !VARIABLES.includes(name) ? nearMiss(name, VARIABLES) : undefined;
    return guess === undefined ? [] : [`${name} is not a setting. Did you mean ${guess}?`];
  });
}

function readParameter(parameter: string, source: string): string {
  const subject = `bad query in ${source}: ${quote(parameter)}`;
  if (!parameter.startsWith('W=')) {
    throw usageError(
      subject,
      'The only parameters are W and config=none.',
      'Write ?W=rule&W=rule, with %26 for a & inside a rule.',
    );
  }
  try {
    return decodeURIComponent(parameter.slice(2));
  } catch {
    throw usageError(subject, 'It has a % that starts no escape.', 'Write a percent sign as %25.');
  }
}
