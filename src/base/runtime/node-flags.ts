// Reads the flags that Node was started with, even if the program has since changed `NODE_OPTIONS` or `execArgv`.

import { resolve } from 'node:path';
import { attempt } from './debug.js';
import { thisThread } from './host.js';
import { lazy } from './memoize.js';
import { readText } from './root.js';
import { type NodeVariable, original } from './shared-state.js';

const startEnvironment = lazy(readStartEnvironment);
const nodeWords = lazy(() => [
  ...splitNodeOptions(nodeVariable('NODE_OPTIONS') ?? ''),
  ...configFileWords(),
  ...original.execArgv,
]);

/** The file of `--redirect-warnings`. */
export const warningsFile: () => string | undefined = lazy(
  () => nodeFlagValues('--redirect-warnings').at(-1) ?? nodeVariable('NODE_REDIRECT_WARNINGS'),
);

/** Every value that Node was given for any of these flags, in `NODE_OPTIONS` and then on the command line. */
export function nodeFlagValues(...flags: string[]): string[] {
  return flagValues(nodeWords(), flags);
}

export function hasNodeFlag(flag: string): boolean {
  return nodeWords().some((word) => splitFlag(word)[0] === flag);
}

export function wantsPendingDeprecations(): boolean {
  return hasNodeFlag('--pending-deprecation') || nodeVariable('NODE_PENDING_DEPRECATION') === '1';
}

/** Returns the value that an environment variable had when Node started. */
function nodeVariable(name: NodeVariable): string | undefined {
  if (startEnvironment().length === 0) return original.variables[name];
  return startEnvironment()
    .find((pair) => pair.startsWith(`${name}=`))
    ?.slice(name.length + 1);
}

/**
 * Returns the flags as they were when tswarn loaded. For a preload that is early enough, and it avoids reading /proc.
 */
export function wordsAtLoad(): string[] {
  return [...splitNodeOptions(original.variables.NODE_OPTIONS ?? ''), ...configFileWords(), ...original.execArgv];
}

export function flagValues(all: readonly string[], flags: readonly string[]): string[] {
  return all.flatMap((word, index) => {
    const [flag, value = all[index + 1]] = splitFlag(word);
    return flags.includes(flag) && value !== undefined ? [value] : [];
  });
}

/** Returns the options in `node.config.json` as command-line flags. */
function configFileWords(): string[] {
  const flag = original.execArgv.findLast((word) => word.startsWith('--') && word.includes('config-file'));
  if (flag === undefined) return [];
  const named = flag.includes('default') ? undefined : flagValues(original.execArgv, [splitFlag(flag)[0]]).at(-1);
  // Some versions of Node accept the flag without a file name.
  const file = resolve(
    original.folder,
    named && (flag.includes('=') || named.endsWith('.json')) ? named : 'node.config.json',
  );
  return (
    attempt(`read ${file}`, () => {
      // Node 24 has the test runner's options under `testRunner`, and later versions under `test`.
      const { nodeOptions, testRunner, test } = JSON.parse(readText(file));
      return Object.entries({ ...nodeOptions, ...testRunner, ...test }).flatMap(([name, values]) =>
        [values]
          .flat()
          .flatMap((value) => (value === false ? [] : value === true ? `--${name}` : `--${name}=${value}`)),
      );
    }) ?? []
  );
}

/**
 * Reads the environment that the process started with, before dotenv or the program changed it. This works only on
 * Linux.
 */
function readStartEnvironment(): string[] {
  // /proc does not show variables from `--env-file`, or a worker's own `env`.
  const hasOtherSource = hasEnvFile() || !thisThread().isMainThread;
  return process.platform !== 'linux' || hasOtherSource
    ? []
    : readText('/proc/self/environ').split('\0').filter(Boolean);
}

/**
 * Splits `NODE_OPTIONS` as Node does: on spaces, with double quotes for grouping, and backslash escapes inside them.
 */
// See `ParseNodeOptionsEnvVar` in https://github.com/nodejs/node/blob/v22.12.0/src/node_options.cc
export function splitNodeOptions(text: string): string[] {
  if (!text.includes('"')) return text.split(' ').filter(Boolean);
  const words: string[] = [];
  let word: string | undefined;
  let isQuoted = false;
  for (let index = 0; index < text.length; index++) {
    if (text[index] === ' ' && !isQuoted) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= '';
    if (text[index] === '"') isQuoted = !isQuoted;
    else word += text.charAt(isQuoted && text[index] === '\\' ? ++index : index);
  }
  return word === undefined ? words : [...words, word];
}

function splitFlag(word: string): [flag: string, value?: string] {
  const equals = word.indexOf('=');
  const flag = (equals < 0 ? word : word.slice(0, equals)).replaceAll('_', '-');
  return equals < 0 ? [flag] : [flag, word.slice(equals + 1)];
}

export function hasEnvFile(flags: readonly string[] = original.execArgv): boolean {
  return flags.some((word) => word.startsWith('--env-file'));
}
