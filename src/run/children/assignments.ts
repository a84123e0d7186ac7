// `NODE_OPTIONS=--x /usr/bin/node app.js` gets past the shim, and Windows has none. But the assignment is in plain sight.

import { posixQuote } from '../../base/text/shell.js';
import type { Launch } from '../../core/hooks/spawning.js';
import { isNode } from './node-command.js';

/** Holds a run's flags for a line of cmd.exe. */
export const FLAGS_VARIABLE = 'TSWARN_NODE_FLAGS';

const NAME = 'NODE_OPTIONS=';
/** A word of the shell without a substitution in it, which is where a pattern could lose count of the quotes. */
const WORD = String.raw`(?:[^\s'"\\;&|()<>#\x60]|'[^']*'|"[^"\\(\x60]*")+`;
const COMMANDS = new RegExp(`${WORD}(?: +${WORD})*|[ ;&|]`, 'gy');
const CMD_ASSIGNMENT = /(?:^"?|[&|(])\s*set\s+"?NODE_OPTIONS=/gi;

/**
 * The arguments of a shell or of `env`, with these flags at the start of a value that they give `NODE_OPTIONS`. Outside
 * Windows that is done only for a command that is Node, named by its path, so that no other program sees the change.
 */
export function keepInAssignments({ file, args }: Pick<Launch, 'file' | 'args'>, flags: string): readonly string[] {
  const program = /([^\\/]*?)(?:\.exe)?$/i.exec(file)?.[1]?.toLowerCase() ?? '';
  const after = (flag: RegExp, change: (line: string) => string): string[] =>
    args.map((word, index) => (flag.test(args[index - 1] ?? '') ? change(word) : word));

  if (program === 'env') return beforeNode(args, `${flags} `);
  if (/^(ba|da|z|k|a)?sh$/.test(program)) return after(/^-\w*c$/, (line) => inPosixLine(line, flags));
  // A quote or a percent sign in a path would change the line's meaning. cmd.exe expands a variable just once.
  if (program === 'cmd' && !/[&|<>^]/.test(flags)) {
    return after(/^\/c$/i, (line) => line.replace(CMD_ASSIGNMENT, (start) => `${start}%${FLAGS_VARIABLE}% `));
  }
  return args;
}

/** It goes through the simple commands at the start of the line, and stops at anything that it does not understand. */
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
