#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeStderr } from '../base/runtime/output.js';
import { errorCode } from '../base/runtime/real-fs.js';
import { suggestChoice } from '../base/text/near-miss.js';
import { quote } from '../base/text/printable.js';
import { isRefusal, reasonOf, refusal } from '../base/text/refusal.js';
import { failProcess } from '../core/hooks/exit.js';
import { clearEarlier } from '../run/report/files/write-file.js';
import { audit } from './audit.js';
import { type Command, parseCommandLine, strayFlag } from './command.js';
import { config } from './config.js';
import { explain } from './explain.js';
import { commandHelp, mainHelp } from './help.js';
import { report } from './report.js';
import { run } from './run.js';
import { upgrade } from './upgrade.js';

const COMMANDS: readonly Command[] = [audit, upgrade, run, report, explain, config];

process.stdout.on('error', (error) => {
  // `tswarn report … | head` closes the pipe early, and that is no error.
  if (errorCode(error) === 'EPIPE') return;
  writeStderr(`${refusal('cannot write its output', reasonOf(error), 'Send it somewhere else.').message}\n`);
  process.on('exit', failProcess);
});

main(process.argv.slice(2)).then(
  (code) => {
    process.exitCode = code;
  },
  (error: unknown) => {
    if (!isRefusal(error)) throw error;
    writeStderr(`${error.message}\n`);
    process.exitCode = 2;
  },
);

async function main([first, ...rest]: string[]): Promise<number> {
  if (first === undefined) {
    writeStderr(mainHelp(COMMANDS));
    return 2;
  }
  if (first === '--version' || first === '-v') {
    return print(`${JSON.parse(readFileSync(join(__dirname, '../package.json'), 'utf8')).version}\n`);
  }
  if (['--help', '-h', 'help'].includes(first)) {
    return print(rest[0] === undefined ? mainHelp(COMMANDS) : commandHelp(commandNamed(rest[0])));
  }
  const command = commandNamed(first);
  const line = parseCommandLine(command, rest, COMMANDS);
  const stray = strayFlag(command, line);
  if (stray !== undefined) {
    const repair = 'If it is meant for tswarn, put it before the command. If not, put -- there.';
    writeStderr(`tswarn: ${quote(stray)} goes to the command, and has no effect on tswarn. ${repair}\n`);
  }
  if (line.flags.help) return print(commandHelp(command));
  // The settings may be refused before they can say where the report goes.
  if (command.operands === 'command') clearEarlier(line.flags.report as string | undefined);
  return command.execute(line);
}

function commandNamed(name: string): Command {
  const command = COMMANDS.find((each) => each.name === name);
  if (command !== undefined) return command;
  const choices = [...COMMANDS.map((each) => each.name), '--help', '--version'];
  const repair = name === '--' ? 'Write tswarn run -- npm test.' : suggestChoice(name, choices);
  throw refusal(`unknown command ${quote(name)}`, 'The first word has to be a command.', repair);
}

function print(text: string): number {
  process.stdout.write(text);
  return 0;
}
