import { parseArgs } from 'node:util';
import { majorOf } from '../base/deprecations/deprecation.js';
import { shellWord } from '../base/text/escape.js';
import { nearMiss } from '../base/text/near-miss.js';
import { quote } from '../base/text/printable.js';
import { usageError } from '../base/text/usage-error.js';

export interface Flag {
  readonly help: string;
  /** What `--help` calls its value. A switch has none. */
  readonly value?: string;
  /** The values that a switch may have after all. */
  readonly choices?: readonly string[];
  readonly short?: string;
  readonly multiple?: boolean;
}

export interface Command {
  readonly name: string;
  readonly summary: string;
  /** What it takes besides flags. For `command`, tswarn's flags end at the first operand. */
  readonly operands?: 'command' | 'files' | 'code';
  /** Set if it has a default for the command to run. */
  readonly isCommandOptional?: true;
  /** Whether it accepts a Node version, as in `tswarn upgrade 26`. */
  readonly takesVersion?: true;
  readonly flags: Readonly<Record<string, Flag>>;
  readonly examples: readonly string[];
  /** Returns the exit code. */
  execute(line: CommandLine): number | Promise<number>;
}

export interface CommandLine {
  readonly flags: Record<string, string | boolean | string[] | undefined>;
  readonly operands: string[];
  version?: string;
  /** Everything after the command's name, as typed. */
  readonly words: readonly string[];
}

export function flagsOf(command: Command): Record<string, Flag> {
  return { ...command.flags, help: { short: 'h', help: 'show this help' } };
}

/** Parses a command's arguments. `others` are tswarn's other commands, to suggest one if it has an unknown flag. */
export function parseCommandLine(command: Command, words: string[], others: readonly Command[]): CommandLine {
  const known = flagsOf(command);
  const options = Object.fromEntries(
    Object.entries(known).map(([name, { value, short }]) => [
      name,
      { type: value ? 'string' : 'boolean', ...(short && { short }) } as const,
    ]),
  );
  const line: CommandLine = { flags: {}, operands: [], words };

  // Not strict, so that tswarn gives its own errors, and the flags of the command to run are not parsed.
  for (const token of parseArgs({ args: words, options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'option') {
      const flag = Object.hasOwn(known, token.name) ? known[token.name] : undefined;
      if (flag === undefined) throw unknownFlag(command, token.rawName, others);
      const value = checkValue(flag, token);
      line.flags[token.name] = flag.multiple ? [...((line.flags[token.name] as string[]) ?? []), String(value)] : value;
    } else if (token.kind === 'positional' && isChoiceOfPrevious(words, token.index, known)) {
      line.flags[(words[token.index - 1] as string).slice(2)] = token.value;
    } else if (token.kind === 'positional' && command.takesVersion && !line.version && majorOf(token.value)) {
      line.version = token.value;
    } else if (command.operands === 'command') {
      line.operands.push(...words.slice(token.kind === 'positional' ? token.index : token.index + 1));
      break;
    } else if (token.kind === 'positional') {
      if (command.operands === undefined) {
        throw misuse(command, `unexpected ${quote(token.value)}`, `${command.name} takes only flags.`);
      }
      line.operands.push(token.value);
    }
  }
  return line;
}

/** Whether this word is the optional value of the switch before it, as in `--console warn`. */
function isChoiceOfPrevious(words: readonly string[], index: number, known: Record<string, Flag>): boolean {
  const [first = ''] = words[index]?.split(',') ?? [];
  return known[words[index - 1]?.slice(2) ?? '']?.choices?.includes(first) === true;
}

export function misuse({ name }: Command, subject: string, problem: string, fix = ''): TypeError {
  return usageError(subject, problem, `${fix && `${fix} `}See tswarn ${name} --help.`);
}

function checkValue(
  flag: Flag,
  token: { rawName: string; value?: string | undefined; inlineValue?: boolean | undefined },
): string | true {
  const { rawName, value, inlineValue } = token;
  if (flag.value === undefined) {
    if (value === undefined) return true;
    if (flag.choices !== undefined) return value;
    throw usageError(`${rawName} got ${quote(value)}`, 'It is a switch, and takes no value.', `Write just ${rawName}.`);
  }
  if (value !== undefined && (inlineValue || !value.startsWith('--'))) return value;
  throw usageError(`${rawName} needs a value`, 'None follows it.', `Write ${rawName} <${flag.value}>.`);
}

function unknownFlag(command: Command, given: string, others: readonly Command[]): TypeError {
  return misuse(
    command,
    `unknown flag ${quote(given)}`,
    `${command.name} has no such flag.`,
    fixFor(command, given.replace(/^-+/, ''), others),
  );
}

function fixFor(command: Command, word: string, others: readonly Command[]): string {
  const names = Object.keys(flagsOf(command));
  const owners = others.filter(({ flags }) => Object.hasOwn(flags, word)).map(({ name }) => `tswarn ${name}`);
  const short = Object.values(command.flags).find((flag) => flag.short === word.toUpperCase())?.short;
  const long = word.length > 1 ? (nearMiss(word, names) ?? names.find((name) => name.includes(word))) : undefined;
  if (owners.length > 0) return `It is a flag of ${owners.join(' and ')}.`;
  if (short ?? long) return `Did you mean ${short ? `-${short}` : `--${long}`}?`;
  return command.operands === 'command' ? "Put the command's own flags after --." : '';
}

/**
 * Finds a tswarn flag among the command's arguments, as in `tswarn run npm test --baseline b.json`, which passes it to
 * npm. After a `--`, that is assumed to be intended.
 */
export function strayFlag(command: Command, { words, operands }: CommandLine): string | undefined {
  if (command.operands !== 'command' || words.includes('--')) return undefined;
  return operands.find((word) => word === '-W' || Object.hasOwn(command.flags, /^--([^=]+)/.exec(word)?.[1] ?? ''));
}

/** By package manager, the word that runs an installed package's command. */
export const STARTERS: Record<string, string> = { npm: 'npx', pnpm: 'pnpm', yarn: 'yarn' };

/**
 * Formats a tswarn command for pasting into a shell, with `npx` or similar in front if a package manager started
 * tswarn.
 */
export function ownCommand(...words: string[]): string {
  const starter = STARTERS[process.env.npm_config_user_agent?.split('/', 1)[0] ?? ''];
  return [...(starter ? [starter] : []), 'tswarn', ...words.map(shellWord)].join(' ');
}

/**
 * Removes `--update-baseline` and `--prune-baseline`, except from the last `operands` words, which are the user's
 * command.
 */
export function withoutBaselineChange(words: readonly string[], operands: number): string[] {
  return words.filter((word, index) => index >= words.length - operands || !/^--(update|prune)-baseline$/.test(word));
}
