// `NODE_OPTIONS=--x /usr/bin/node app.js` gets past the shim, and Windows has none. But the assignment is in plain sight.
import type { Launch } from '../../hooks/spawning.js';
import { posixQuote } from '../../text/shell.js';

const NAME = 'NODE_OPTIONS=';
const QUOTED = /'[^']*'|"(?:\\.|[^"\\])*"|\\./gs;
const POSIX_ASSIGNMENT =
  /(?:^|[;&|(\n])\s*(?:(?:export|env|exec|then|do)\s+|(?!NODE_OPTIONS=)\w+=\S*\s+)*NODE_OPTIONS=/g;
const CMD_ASSIGNMENT = /(?:^"?|[&|(])\s*set\s+"?NODE_OPTIONS=/gi;

/** The arguments of a shell or of `env`, with these flags at the start of each value that they give `NODE_OPTIONS`. */
export function keepInAssignments({ file, args }: Pick<Launch, 'file' | 'args'>, flags: string): readonly string[] {
  const program = /([^\\/]*?)(?:\.exe)?$/i.exec(file)?.[1]?.toLowerCase() ?? '';
  const after = (flag: RegExp, change: (line: string) => string): string[] =>
    args.map((word, index) => (flag.test(args[index - 1] ?? '') ? change(word) : word));

  if (/^(ba|da|z|k|a)?sh$/.test(program)) return after(/^-\w*c$/, (line) => inPosixLine(line, flags));
  // cmd.exe would expand a percent sign, and a run's marker may hold some.
  const plain = flags.replace(/ \S*%\S*/g, '');
  if (program === 'cmd') return after(/^\/c$/i, (line) => line.replace(CMD_ASSIGNMENT, (start) => `${start}${plain} `));
  if (program !== 'env') return args;
  // An option such as -i ends the search, as does the command.
  const end = args.findIndex((word) => !/^\w+=/.test(word));
  return args.map((word, index) =>
    index < end && word.startsWith(NAME) ? `${NAME}${flags} ${word.slice(NAME.length)}` : word,
  );
}

function inPosixLine(line: string, flags: string): string {
  if (!line.includes(NAME)) return line;
  const bare = line.replace(QUOTED, (text) => '_'.repeat(text.length));
  // A here-document is data, whatever it looks like.
  if (bare.includes('<<')) return line;
  const ends = [...bare.matchAll(POSIX_ASSIGNMENT)].map((match) => match.index + match[0].length);
  return ends.reduceRight((text, end) => text.slice(0, end) + posixQuote(`${flags} `) + text.slice(end), line);
}
