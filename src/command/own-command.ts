import { shellWord } from '../base/text/shell.js';

const STARTERS: Record<string, string> = { npm: 'npx', pnpm: 'pnpm', yarn: 'yarn' };

/** A line of tswarn's, ready to paste into a shell. Where a package manager has started tswarn, it is not on `PATH`. */
export function ownCommand(...words: string[]): string {
  const starter = STARTERS[process.env.npm_config_user_agent?.split('/', 1)[0] ?? ''];
  return [...(starter ? [starter] : []), 'tswarn', ...words.map(shellWord)].join(' ');
}

/** The words of a command line, without its flags that write the baseline. Its last `operands` words are not tswarn's. */
export function withoutBaselineChange(words: readonly string[], operands: number): string[] {
  return words.filter((word, index) => index >= words.length - operands || !/^--(update|prune)-baseline$/.test(word));
}
