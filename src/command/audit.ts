import { NEWEST_MAJOR } from '../base/deprecations/deprecation.js';
import { setProjectRoot } from '../base/runtime/root.js';
import { type CommandEnding, withCommandRun } from '../run/command/command-run.js';
import { interruption } from '../run/command/run-child.js';
import { formatByOwner } from '../run/report/formats/by-owner.js';
import { addSources, NO_SOURCES, type OptionalSources } from '../settings/optional-sources.js';
import type { Settings } from '../settings/read-settings.js';
import { observeIn } from '../upgrade/observe.js';
import { saveInput } from '../upgrade/same-input.js';
import type { Command, CommandLine } from './command.js';
import { commandOf, endingOf, runUnwatched, UNTIL_FLAG } from './run.js';
import { RUN_FLAGS, settingsFrom } from './setting-flags.js';
import { concludeWithUpdates, offerUpdates, searchOptionsOf, TRY_UPDATES_FLAG } from './try-updates.js';

export const audit: Command = {
  name: 'audit',
  summary: 'run a command, find every deprecated use, and list them by who has to fix them',
  operands: 'command',
  flags: { ...TRY_UPDATES_FLAG, ...UNTIL_FLAG, ...RUN_FLAGS },
  examples: [
    'tswarn audit -- npm test',
    'tswarn audit --try-updates -- npm test',
    "tswarn audit --until 'listening on' -- npm start",
  ],
  execute,
};

async function execute(line: CommandLine): Promise<number> {
  const given = settingsFrom(line.flags);
  const typed = commandOf(audit, line);
  const search = searchOptionsOf(audit, line);
  if (given.disable) return runUnwatched(typed, line, given);
  // The audit checks against the newest Node. That only becomes a gate if the user sets a target.
  const major = given.targetNode ?? NEWEST_MAJOR;
  const settings = withEverySource(given, major);
  const ending: CommandEnding = {
    ...endingOf(audit, line),
    present: (groups, { report, look, processes }) =>
      formatByOwner(groups, { ...report, root: settings.root, target: major, processes }, look),
    footer: (report) => (settings.summary === false ? '' : offerUpdates(audit, line, report, major)),
  };
  setProjectRoot(settings.root);

  return withCommandRun(settings, async (run) => {
    // A search for updates must know which failures already occur, so it reads this run's output.
    const command = search ? { ...typed, input: (await saveInput(run.folder)).file } : typed;
    const onCurrent = search ? await observeIn(run, command, { isShown: true }) : undefined;
    const { code, hasStarted } = onCurrent ?? (await run.start(command));
    if (!hasStarted) return code;
    const hasPassed =
      onCurrent && search
        ? await concludeWithUpdates(run, ending, { settings, command, onCurrent, major }, search)
        : run.conclude(ending);
    return (onCurrent && interruption()) ?? (code || (hasPassed ? 0 : 1));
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
  return { ...settings, ownsAudit: true, extras: addSources(settings, everything) };
}
