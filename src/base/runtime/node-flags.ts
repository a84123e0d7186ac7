// The flags that Node started with. A program may since have changed `NODE_OPTIONS` or `execArgv` for its children.

import { resolve } from 'node:path';
import { attempt } from './debug.js';
import { lazy } from './memoize.js';
import { readText } from './read-text.js';
import { type NodeVariable, original } from './shared-state.js';
import { thisThread } from './thread.js';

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

/** One of Node's own variables, as Node read it. */
function nodeVariable(name: NodeVariable): string | undefined {
  if (startEnvironment().length === 0) return original.variables[name];
  return startEnvironment()
    .find((pair) => pair.startsWith(`${name}=`))
    ?.slice(name.length + 1);
}

/** The flags as they were when tswarn loaded, which for a preload is early enough, and takes no file to learn. */
export function wordsAtLoad(): string[] {
  return [...splitNodeOptions(original.variables.NODE_OPTIONS ?? ''), ...configFileWords(), ...original.execArgv];
}

export function flagValues(all: readonly string[], flags: readonly string[]): string[] {
  return all.flatMap((word, index) => {
    const [flag, value = all[index + 1]] = splitFlag(word);
    return flags.includes(flag) && value !== undefined ? [value] : [];
  });
}

/** The options in `node.config.json`, as flags. */
function configFileWords(): string[] {
  const flag = original.execArgv.findLast((word) => word.startsWith('--') && word.includes('config-file'));
  if (flag === undefined) return [];
  const named = flag.includes('default') ? undefined : flagValues(original.execArgv, [splitFlag(flag)[0]]).at(-1);
  // Some versions of Node let the name be left out.
  const file = resolve(
    original.folder,
    named && (flag.includes('=') || named.endsWith('.json')) ? named : 'node.config.json',
  );
  return (
    attempt(`read ${file}`, () => {
      const { nodeOptions = {} } = JSON.parse(readText(file));
      return Object.entries(nodeOptions).flatMap(([name, values]) =>
        [values]
          .flat()
          .flatMap((value) => (value === false ? [] : value === true ? `--${name}` : `--${name}=${value}`)),
      );
    }) ?? []
  );
}

/** Linux keeps the environment that a process started with, from before dotenv or anything else ran. */
function readStartEnvironment(): string[] {
  // Node also obeys what an env file adds, and a worker what it was given.
  const hasOtherSource = hasEnvFile() || !thisThread().isMainThread;
  return process.platform !== 'linux' || hasOtherSource
    ? []
    : readText('/proc/self/environ').split('\0').filter(Boolean);
}

/** Node splits on spaces. Double quotes group, and inside them a backslash escapes. */
// See `ParseNodeOptionsEnvVar` in https://github.com/nodejs/node/blob/v22.12.0/src/node_options.cc
export function splitNodeOptions(text: string): string[] {
  if (!text.includes('"')) return text.split(' ').filter(Boolean);
  return (text.match(/(?:[^ "]|"(?:\\.|[^"\\])*")+/g) ?? []).map((word) =>
    word.replace(/"((?:\\.|[^"\\])*)"/g, (_, inner: string) => inner.replace(/\\(.)/g, '$1')),
  );
}

function splitFlag(word: string): [flag: string, value?: string] {
  const equals = word.indexOf('=');
  const flag = (equals < 0 ? word : word.slice(0, equals)).replaceAll('_', '-');
  return equals < 0 ? [flag] : [flag, word.slice(equals + 1)];
}

export function hasEnvFile(flags: readonly string[] = original.execArgv): boolean {
  return flags.some((word) => word.startsWith('--env-file'));
}
