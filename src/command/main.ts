import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeStderr } from '../base/runtime/output.js';
import { errorCode } from '../base/runtime/stubs.js';
import { suggestChoice } from '../base/text/near-miss.js';
import { quote } from '../base/text/printable.js';
import { isUsageError, reasonOf, usageError } from '../base/text/usage-error.js';
import { failProcess } from '../core/hooks/exit.js';
import { removeEarlierReport } from '../run/report/files/report-file.js';
import { audit } from './audit.js';
import { type Command, parseCommandLine, strayFlag } from './command.js';
import { config } from './config.js';
import { checkFlagsThatNpmKept, withFlagsThatYarnDropped } from './dropped-flags.js';
import { explain } from './explain.js';
import { commandHelp, mainHelp } from './help.js';
import { init } from './init.js';
import { report } from './report.js';
import { run } from './run.js';
import { reportPathOf } from './setting-flags.js';
import { upgrade } from './upgrade.js';

const COMMANDS: readonly Command[] = [init, audit, upgrade, run, report, explain, config];

process.stdout.on('error', (error) => {
  // `tswarn report … | head` closes the pipe early, and that is no error.
  if (errorCode(error) === 'EPIPE') return;
  writeStderr(`${usageError('cannot write its output', reasonOf(error), 'Send it somewhere else.').message}\n`);
  process.on('exit', failProcess);
});

main(process.argv.slice(2)).then(
  (code) => {
    process.exitCode = code;
  },
  (error: unknown) => {
    if (!isUsageError(error)) throw error;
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
  const line = parseCommandLine(command, withFlagsThatYarnDropped(command, [first, ...rest]).slice(1), COMMANDS);
  const stray = strayFlag(command, line);
  if (stray !== undefined) {
    const fix = 'If it is meant for tswarn, put it before the command. If not, put -- there.';
    writeStderr(`tswarn: ${quote(stray)} goes to the command, and has no effect on tswarn. ${fix}\n`);
  }
  if (line.flags.help) return print(commandHelp(command));
  // Remove the old report first, so that it is gone even if the settings turn out to be invalid.
  if (command.operands === 'command') removeEarlierReport(reportPathOf(line.flags));
  checkFlagsThatNpmKept(command, line);
  return command.execute(line);
}

function commandNamed(name: string): Command {
  const command = COMMANDS.find((each) => each.name === name);
  if (command !== undefined) return command;
  const choices = [...COMMANDS.map((each) => each.name), '--help', '--version'];
  const fix = name === '--' ? 'Write tswarn run -- npm test.' : suggestChoice(name, choices);
  throw usageError(`unknown command ${quote(name)}`, 'The first word has to be a command.', fix);
}

function print(text: string): number {
  process.stdout.write(text);
  return 0;
}
