import { withUsualNames } from '../base/runtime/variable-names.js';
import { type CommandEnding, type WatchedCommand, withCommandRun } from '../run/command/command-run.js';
import { runChild } from '../run/command/run-child.js';
import { keysWhere } from '../settings/definitions.js';
import { variable } from '../settings/layers.js';
import { type Command, type CommandLine, misuse } from './command.js';
import { RUN_FLAGS, repeatWith, settingsFrom, valuesOf } from './setting-flags.js';

export const run: Command = {
  name: 'run',
  summary: 'run a command, and sum up the warnings of every Node process beneath it',
  operands: 'command',
  flags: RUN_FLAGS,
  examples: [
    'tswarn run -- npm test',
    'tswarn run -W error::DeprecationWarning:@app -- node app.js',
    'tswarn run --baseline warnings.json --update-baseline -- npm test',
    'tswarn run --baseline warnings.json -- npm test',
  ],
  async execute(line) {
    const settings = settingsFrom(line.flags);
    const command = commandOf(run, line);
    if (settings.disable) return (await runChild(command)).code;
    return withCommandRun(settings, async (commandRun) => {
      const { code, hasStarted } = await commandRun.start(command);
      return hasStarted && !commandRun.conclude(endingOf(run, line)) ? code || 1 : code;
    });
  },
};

/** The command that follows tswarn's own flags. */
export function commandOf(own: Command, { operands: [file, ...args], flags }: CommandLine): WatchedCommand {
  if (!file) {
    const start = `tswarn ${own.name}${own.takesVersion ? ' 26' : ''}`;
    throw misuse(own, `${own.name} needs a command`, 'There is nothing to run.', `Write ${start} -- node app.js.`);
  }
  const forMembers = keysWhere(({ scope }) => scope === 'members');
  return {
    file,
    args,
    env: withUsualNames(process.env),
    flags: { filters: flags.filter, ...valuesOf(flags, forMembers) },
    hasChosenConfig: Boolean(flags.config ?? variable('TSWARN_CONFIG')),
  };
}

export function endingOf({ name }: Command, line: CommandLine): CommandEnding {
  return { commandTo: repeatWith(name, line), isVerbose: line.flags.verbose === true, countsProcesses: true };
}
