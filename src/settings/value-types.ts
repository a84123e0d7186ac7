// The kinds of value that a setting can have: how each is read, and how `--help` and the JSON Schema describe it.

import { MAJORS, majorOf } from '../base/deprecations/deprecation.js';
import { CONSOLE_METHODS, type ConsoleMethod } from '../base/runtime/console-method.js';
import { suggestChoice } from '../base/text/near-miss.js';

/** Where a value was written, which decides how to read it. */
export interface Context {
  /** Whether every value there is text, as in the environment and on a command line. */
  readonly isText: boolean;
  /** The directory that a relative path is resolved against. */
  readonly folder: string;
  reject(problem: string, fix: string): never;
}

export interface ValueType<Value> {
  /** What `--help` calls the value. A switch has none. */
  readonly placeholder?: string;
  /** The words that a switch takes besides on and off, alone or with commas between. */
  readonly choices?: readonly string[];
  readonly schema: object;
  read(value: unknown, context: Context): Value;
}

const ON = ['true', 'yes', 'on', '1'];
const OFF = ['false', 'no', 'off', '0'];

export const SWITCH: ValueType<boolean> = {
  schema: { enum: [true, false, 1, 0, ...ON, ...OFF] },
  read: (value, { reject }) =>
    isSwitchedOn(value) ||
    (!isSwitchedOff(value) &&
      reject('That is neither on nor off.', 'Use true, yes, on or 1, or else false, no, off or 0.')),
};

export const PATH: ValueType<string> = {
  placeholder: 'file',
  schema: { type: 'string', pattern: '\\S' },
  read(value, { folder, reject }) {
    if (typeof value !== 'string' || value.trim() === '')
      return reject('That is not a path.', 'Give the name of a file.');
    if ([...value].some((character) => character < ' ')) {
      reject('A backslash in this path was read as an escape.', 'Write the path with / between its folders.');
    }
    if (/[\\/]$/.test(value.trim())) reject('That names a directory.', 'Add the name of a file.');
    // Not a top-level import, because this file is also loaded on versions of Node that lack the `node:` prefix.
    return process.getBuiltinModule('node:path').resolve(folder, value.trim().replaceAll('\\', '/'));
  },
};

/** A path, or `none` to override a path from a lower-priority source. */
export const PATH_OR_NONE: ValueType<string | undefined> = {
  ...PATH,
  read: (value, context) => (wordOf(value) === 'none' ? undefined : PATH.read(value, context)),
};

/** As on other command lines, `-` is stdout. */
export const OUTPUT_PATH: ValueType<string | undefined> = {
  ...PATH,
  read: (value, context) => (wordOf(value) === '-' ? '/dev/fd/1' : PATH_OR_NONE.read(value, context)),
};

export const COUNT: ValueType<number> = {
  placeholder: 'count',
  schema: { type: 'integer', minimum: 0 },
  read(value, { isText, reject }) {
    const count = isText && /^\d+$/.test(String(value)) ? Number(value) : value;
    if (typeof count === 'number' && Number.isSafeInteger(count) && count >= 0) return count;
    return reject('That is not a count.', 'Use a whole number from 0 up, without quotes.');
  },
};

export const MAJOR: ValueType<number> = {
  placeholder: 'major',
  schema: { anyOf: [{ enum: MAJORS }, { type: 'string', pattern: `^v?(${MAJORS.join('|')})(\\.(\\d+|x)){0,2}$` }] },
  read(value, { reject }) {
    const major = typeof value === 'string' ? majorOf(value) : value;
    if (MAJORS.includes(major as number)) return major as number;
    return reject(
      'That is not a major version of Node that tswarn knows.',
      `Use one from ${MAJORS[0]} to ${MAJORS.at(-1)}. What a newer one removes is not known, so run on it: tswarn upgrade <major> -- <command>.`,
    );
  },
};

export const METHODS_OR_SWITCH: ValueType<boolean | ConsoleMethod | readonly ConsoleMethod[]> = {
  choices: CONSOLE_METHODS,
  schema: { anyOf: [SWITCH.schema, { enum: CONSOLE_METHODS }, { type: 'array', items: { enum: CONSOLE_METHODS } }] },
  read(value, { reject }) {
    if (isSwitchedOn(value) || isSwitchedOff(value)) return isSwitchedOn(value);
    const words = (Array.isArray(value) ? value : wordOf(value).split(',')).map(wordOf);
    const unknown = words.find((word) => !CONSOLE_METHODS.includes(word as ConsoleMethod));
    if (unknown === undefined) return words.length > 0 && (words as ConsoleMethod[]);
    return reject(
      'That is neither a switch nor a list of methods.',
      `${suggestChoice(unknown, CONSOLE_METHODS)} True means the first two.`,
    );
  },
};

export function oneOf<const Choice extends string>(placeholder: string, choices: readonly Choice[]): ValueType<Choice> {
  return {
    placeholder,
    schema: { enum: choices },
    read: (value, { reject }) =>
      choices.find((choice) => choice === wordOf(value)) ??
      reject('That is not one of its values.', suggestChoice(wordOf(value), choices)),
  };
}

export function isSwitchedOn(value: unknown): boolean {
  return ON.includes(wordOf(value));
}

export function isSwitchedOff(value: unknown): boolean {
  return OFF.includes(wordOf(value));
}

function wordOf(value: unknown): string {
  return typeof value === 'object' ? '' : String(value).trim().toLowerCase();
}
