import { sentence } from '../base/text/wording.js';
import { type Command, flagsOf } from './command.js';

const OPERANDS = { command: ' -- <command…>', files: ' <files…>', code: ' [code]' };

export function mainHelp(commands: readonly Command[]): string {
  return `tswarn finds, filters and gates Node's process warnings.

Usage: tswarn <command> [options]

Commands:
${columns(commands.map(({ name, summary }) => [name, summary]))}

Options:
${columns([
  ['-h, --help', 'show this help, or after a command its own'],
  ['-v, --version', 'show the version'],
])}

Examples:
${commands.map(({ examples }) => `  ${examples[0]}`).join('\n')}

Exit codes: 1 for a failed gate, 2 for misuse, 127 for a missing command. Otherwise, run keeps the command's own.
`;
}

export function commandHelp(command: Command): string {
  const { name, summary, operands, examples } = command;
  const flags = Object.entries(flagsOf(command)).map(([long, { short, value, help }]) => [
    `${short ? `-${short}, ` : ''}--${long}${value ? ` <${value}>` : ''}`,
    help,
  ]);
  return `Usage: tswarn ${name}${command.takesVersion ? ' <major>' : ''} [options]${command.isCommandOptional ? ` [${OPERANDS.command.trim()}]` : operands ? OPERANDS[operands] : ''}

${sentence(summary)}

Options:
${columns(flags)}

Examples:
${examples.map((example) => `  ${example}`).join('\n')}
`;
}

/** Indented rows, with each cell padded to the widest of its column. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, cell.length);
  }
  return rows
    .map((row) => `  ${row.map((cell, index) => cell.padEnd(widths[index] ?? 0)).join('  ')}`.trimEnd())
    .join('\n');
}
