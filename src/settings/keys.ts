import { resolve } from 'node:path';
import { MAJORS } from '../deprecations/majors.js';
import { suggestChoice } from '../text/near-miss.js';
import type { InstallOptions } from './install-options.js';

/** Where a value was written, and so how to read it. */
export interface Context {
  /** Whether every value there is text, as in the environment and on a command line. */
  readonly isText: boolean;
  /** The folder that a relative path starts from. */
  readonly folder: string;
  reject(problem: string, repair: string): never;
}

/** The settings of which the strongest source wins. Rules and categories add up instead. */
export type Values = Omit<InstallOptions, 'filters' | 'config' | 'categories' | 'show'>;

interface Key<Value> {
  readonly variable: string;
  read(value: unknown, context: Context): Value;
}

export const KEYS: { readonly [Name in keyof Required<Values>]: Key<Required<Values>[Name]> } = {
  disable: { variable: 'TSWARN_DISABLE', read: readSwitch },
  format: { variable: 'TSWARN_FORMAT', read: readChoice(['node', 'pretty', 'json']) },
  summary: { variable: 'TSWARN_SUMMARY', read: readSwitch },
  maxWarnings: { variable: 'TSWARN_MAX_WARNINGS', read: readCount },
  baseline: { variable: 'TSWARN_BASELINE', read: readPath },
  updateBaseline: { variable: 'TSWARN_UPDATE_BASELINE', read: readSwitch },
  pruneBaseline: { variable: 'TSWARN_PRUNE_BASELINE', read: readSwitch },
  unusedFilters: { variable: 'TSWARN_UNUSED_FILTERS', read: readChoice(['ignore', 'warn', 'error']) },
  allowIncomplete: { variable: 'TSWARN_ALLOW_INCOMPLETE', read: readSwitch },
  report: { variable: 'TSWARN_REPORT', read: readPath },
  console: { variable: 'TSWARN_CONSOLE', read: readConsole },
  everyCall: { variable: 'TSWARN_EVERY_CALL', read: readSwitch },
  targetNode: { variable: 'TSWARN_TARGET_NODE', read: readMajor },
  traceResources: { variable: 'TSWARN_TRACE_RESOURCES', read: readSwitch },
};

export const KEY_NAMES = Object.keys(KEYS) as (keyof Values)[];

/** A baseline that rewrote itself on every run would accept everything, so a file cannot ask for that. */
export const FILE_KEYS: readonly string[] = [
  'filters',
  'categories',
  ...KEY_NAMES.filter((key) => key !== 'updateBaseline' && key !== 'pruneBaseline'),
];

export function readPath(value: unknown, { folder, reject }: Context): string {
  if (typeof value !== 'string' || value.trim() === '') {
    return reject('That is not a path.', 'Give the name of a file.');
  }
  if ([...value].some((character) => character < ' ')) {
    reject('A backslash in this path was read as an escape.', 'Write the path with / between its folders.');
  }
  return resolve(folder, value.trim().replaceAll('\\', '/'));
}

function readSwitch(value: unknown, { reject }: Context): boolean {
  const word = typeof value === 'object' ? '' : String(value).trim().toLowerCase();
  if (['1', 'true', 'yes', 'on'].includes(word)) return true;
  if (['0', 'false', 'no', 'off'].includes(word)) return false;
  return reject('That is neither on nor off.', 'Use true, yes, on or 1, or else false, no, off or 0.');
}

function readConsole(value: unknown, context: Context): boolean | 'warn' | 'error' {
  const word = typeof value === 'string' ? value.trim().toLowerCase() : '';
  if (word === 'warn' || word === 'error') return word;
  const reject = (): never =>
    context.reject('That is neither a switch nor a method.', 'Use true, false, "warn" or "error".');
  return readSwitch(value, { ...context, reject });
}

function readMajor(value: unknown, { reject }: Context): number {
  const major = typeof value === 'string' ? Number(value.replace(/^v/i, '')) : value;
  if (MAJORS.includes(major as number)) return major as number;
  return reject(
    'That is not a major version of Node that tswarn knows.',
    `Use one of: ${MAJORS.join(', ')}. For a newer one, upgrade tswarn.`,
  );
}

function readCount(value: unknown, { isText, reject }: Context): number {
  const count = isText && /^\d+$/.test(String(value)) ? Number(value) : value;
  if (typeof count === 'number' && Number.isSafeInteger(count) && count >= 0) return count;
  return reject('That is not a count.', 'Use a whole number from 0 up, without quotes.');
}

function readChoice<const Choice extends string>(choices: readonly Choice[]): Key<Choice>['read'] {
  return (value, { reject }) => {
    const word = typeof value === 'string' ? value.trim().toLowerCase() : '';
    return (
      choices.find((choice) => choice === word) ??
      reject('That is not one of its values.', suggestChoice(word, choices))
    );
  };
}
