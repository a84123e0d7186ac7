import { posixQuote } from '../../base/text/escape.js';
import type { Launch } from '../../core/hooks/spawning.js';

export function isNode(file: string): boolean {
  return file === process.execPath || /(^|[\\/])node(\.exe)?$/i.test(file);
}

/**
 * Returns the arguments before the script, which Node may read as its own flags. A word after a flag could be that
 * flag's value, so the list may be too long. Callers must not harm a program in that case.
 */
export function leadingFlags({ args }: Pick<Launch, 'args'>): readonly string[] {
  const end = args.findIndex(
    (word, index) => word === '--' || word === '-' || !(word.startsWith('-') || /^-[^=]+$/.test(args[index - 1] ?? '')),
  );
  return end < 0 ? args : args.slice(0, end);
}

// Keeps the preload in shell commands that assign `NODE_OPTIONS`, such as `NODE_OPTIONS=--x /usr/bin/node app.js`. The
// `node` shim cannot catch those, and Windows has no shim.

/** The variable that holds a run's flags for a cmd.exe command line. */
export const FLAGS_VARIABLE = 'TSWARN_NODE_FLAGS';

const NAME = 'NODE_OPTIONS=';
/** Matches a shell word without command substitution, in which a regular expression could not track the quotes. */
const WORD = String.raw`(?:[^\s'"\\;&|()<>#\x60]|'[^']*'|"[^"\\(\x60]*")+`;
const COMMANDS = new RegExp(`${WORD}(?: +${WORD})*|[ ;&|]`, 'gy');
const CMD_ASSIGNMENT = /(?:^"?|[&|(])\s*set\s+"?NODE_OPTIONS=/gi;

/**
 * Returns the arguments of a shell or `env`, with `flags` prepended to any value assigned to `NODE_OPTIONS`. Outside
 * Windows this is done only if the command is a path to Node, so that no other program sees the change.
 */
export function keepInAssignments({ file, args }: Pick<Launch, 'file' | 'args'>, flags: string): readonly string[] {
  const program = (file.split(/[\\/]/).at(-1) ?? '').toLowerCase().replace(/\.exe$/, '');
  const after = (flag: RegExp, change: (line: string) => string): string[] =>
    args.map((word, index) => (flag.test(args[index - 1] ?? '') ? change(word) : word));

  if (program === 'env') return beforeNode(args, `${flags} `);
  if (/^(ba|da|z|k|a)?sh$/.test(program)) return after(/^-\w*c$/, (line) => inPosixLine(line, flags));
  // Insert a variable rather than the flags, because cmd.exe would interpret a quote or a percent sign in a path.
  if (program === 'cmd' && !/[&|<>^]/.test(flags)) {
    return after(/^\/c$/i, (line) => line.replace(CMD_ASSIGNMENT, (start) => `${start}%${FLAGS_VARIABLE}% `));
  }
  return args;
}

/** Edits the simple commands at the start of the line, and stops at the first syntax that it does not understand. */
function inPosixLine(line: string, flags: string): string {
  if (!line.includes(NAME)) return line;
  return line.replace(COMMANDS, (command) => {
    const words = command.match(new RegExp(WORD, 'g'));
    return words === null ? command : beforeNode(words, posixQuote(`${flags} `)).join(' ');
  });
}

function beforeNode(words: readonly string[], text: string): readonly string[] {
  const end = words.findIndex((word) => !/^(\w+=|env$)/.test(word));
  const command = words[end]?.replace(/['"]/g, '') ?? '';
  if (command !== '$NODE' && !(command.includes('/') && isNode(command))) return words;
  return words.map((word, index) =>
    index < end && word.startsWith(NAME) ? NAME + text + word.slice(NAME.length) : word,
  );
}
