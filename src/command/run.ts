import { attempt } from '../base/runtime/debug.js';
import { writeStderr } from '../base/runtime/output.js';
import { withUsualNames } from '../base/runtime/variable-names.js';
import { printable, quote } from '../base/text/printable.js';
import { usageError } from '../base/text/usage-error.js';
import { type CommandEnding, type WatchedCommand, withCommandRun } from '../run/command/command-run.js';
import { runChild } from '../run/command/run-child.js';
import { keysWhere } from '../settings/definitions.js';
import { variable } from '../settings/layers.js';
import { isEnforcing, type Settings } from '../settings/read-settings.js';
import { type Command, type CommandLine, type Flag, misuse } from './command.js';
import { RUN_FLAGS, repeatWith, settingsFrom, settingsIfEnabled, valuesOf } from './setting-flags.js';

export const UNTIL_FLAG: Record<string, Flag> = {
  until: {
    value: 'text',
    help: 'stop the command and its children once it prints this text, as a server does when ready',
  },
};

export const run: Command = {
  name: 'run',
  summary: 'run a command, and sum up the warnings of every Node process beneath it',
  operands: 'command',
  flags: { ...UNTIL_FLAG, ...RUN_FLAGS },
  examples: [
    'tswarn run -- npm test',
    'tswarn run -W error::DeprecationWarning:@app -- node app.js',
    'tswarn run --baseline warnings.json --update-baseline -- npm test',
    'tswarn run --baseline warnings.json -- npm test',
  ],
  async execute(line) {
    const settings = settingsFrom(line.flags);
    const command = commandOf(run, line);
    if (settings.disable) return runUnwatched(command, line, settings);
    return withCommandRun(settings, async (commandRun) => {
      const { code, hasStarted } = await commandRun.start(command);
      return hasStarted && !commandRun.conclude(endingOf(run, line)) ? code || 1 : code;
    });
  },
};

/** Runs the command while tswarn is turned off. If there is a gate, it says that this gate was not applied. */
export async function runUnwatched(command: WatchedCommand, line: CommandLine, { sources }: Settings): Promise<number> {
  if (command.until !== undefined)
    throw usageError(
      'cannot wait for the text of --until',
      `${sources.disable} turns tswarn off.`,
      'Unset it for this command.',
    );
  const { code } = await runChild(command);
  // If the settings cannot be read, assume that they have a gate.
  if (attempt('read the settings', () => isEnforcing(settingsIfEnabled(line.flags))) !== false) {
    const text = `tswarn: no gate or error rule was applied, because ${sources.disable} turns tswarn off.`;
    writeStderr(`${printable(text)}\n`);
  }
  return code;
}

/** The command that follows tswarn's own flags. */
export function commandOf(own: Command, { operands: [file, ...args], flags }: CommandLine): WatchedCommand {
  if (!file) {
    const start = `tswarn ${own.name}${own.takesVersion ? ' 26' : ''}`;
    throw misuse(own, `${own.name} needs a command`, 'There is nothing to run.', `Write ${start} -- node app.js.`);
  }
  const forChildProcesses = keysWhere(({ scope }) => scope === 'children');
  return {
    file,
    args,
    env: withUsualNames(process.env),
    until: readyTextOf(own, flags.until as string | undefined),
    flags: { filters: flags.filter, ...valuesOf(flags, forChildProcesses) },
    hasChosenConfig: Boolean(flags.config ?? variable('TSWARN_CONFIG')),
  };
}

function readyTextOf(own: Command, text: string | undefined): string | undefined {
  if (text === undefined || (text.trim() !== '' && !/[\r\n]/.test(text))) return text;
  const problem = 'It has to be text from one line of output.';
  throw misuse(own, `bad value for --until: ${quote(text)}`, problem, "Write --until 'listening on'.");
}

export function endingOf({ name }: Command, line: CommandLine): CommandEnding {
  return { commandTo: repeatWith(name, line), isVerbose: line.flags.verbose === true, countsProcesses: true };
}
