import { NEWEST_MAJOR } from '../base/deprecations/majors.js';
import { setProjectRoot } from '../base/runtime/root.js';
import { type CommandEnding, withCommandRun } from '../run/command/command-run.js';
import { interruption, runChild } from '../run/command/run-child.js';
import { formatByOwner } from '../run/report/formats/by-owner.js';
import { addSources, NO_SOURCES, type OptionalSources } from '../settings/optional-sources.js';
import type { Settings } from '../settings/read-settings.js';
import { observeIn } from '../upgrade/observe.js';
import { saveInput } from '../upgrade/same-input.js';
import type { Command, CommandLine } from './command.js';
import { commandOf, endingOf } from './run.js';
import { RUN_FLAGS, settingsFrom } from './setting-flags.js';
import { concludeWithUpdates, offerUpdates, TRY_UPDATES_FLAG } from './try-updates.js';

export const audit: Command = {
  name: 'audit',
  summary: 'run a command with every source on, and list what to fix by who must act',
  operands: 'command',
  flags: { ...TRY_UPDATES_FLAG, ...RUN_FLAGS },
  examples: [
    'tswarn audit -- npm test',
    'tswarn audit --try-updates -- npm test',
    'tswarn audit --target-node 24 -- node server.js',
  ],
  execute,
};

async function execute(line: CommandLine): Promise<number> {
  const given = settingsFrom(line.flags);
  const typed = commandOf(audit, line);
  if (given.disable) return (await runChild(typed)).code;
  // The newest Node is only what to look ahead to. It is a gate if the user names it.
  const major = given.targetNode ?? NEWEST_MAJOR;
  const settings = withEverySource(given, major);
  const ending: CommandEnding = {
    ...endingOf(audit, line),
    present: (groups, { report, look, processes }) =>
      formatByOwner(groups, { root: settings.root, target: major, processes, failed: report.failed }, look),
    lastWord: (report) => (settings.summary === false ? '' : offerUpdates(audit, line, report, major)),
  };
  setProjectRoot(settings.root);

  return withCommandRun(settings, async (run) => {
    // A trial has to know which failures are not new, and so this run's output is read.
    const command = line.flags['try-updates'] ? { ...typed, input: (await saveInput(run.folder)).file } : typed;
    const today = line.flags['try-updates'] ? await observeIn(run, command, { isShown: true }) : undefined;
    const { code, hasStarted } = today ?? (await run.start(command));
    if (!hasStarted) return code;
    const hasPassed = today
      ? await concludeWithUpdates(run, ending, { settings, command, today, major })
      : run.conclude(ending);
    return (today && interruption()) ?? (code || (hasPassed ? 0 : 1));
  });
}

export function withEverySource(settings: Settings, target: number): Settings {
  const { extras = NO_SOURCES, rules } = settings;
  const everything: OptionalSources = {
    methods: ['warn', 'error'],
    everyCall: true,
    target,
    isAudit: true,
    listsMuted: true,
    audit: {
      asked: extras.audit?.asked ?? extras,
      rules: rules.filter(({ source }) => source === '-W').map(({ text }) => text),
    },
  };
  return { ...settings, isAudit: true, extras: addSources(settings, everything) };
}
