import { setProjectRoot } from '../base/runtime/root.js';
import { quote } from '../base/text/printable.js';
import { usageError } from '../base/text/usage-error.js';
import { type CommandEnding, withCommandRun } from '../run/command/command-run.js';
import { interruption } from '../run/command/run-child.js';
import { outlineOfChecklist } from '../run/report/formats/checklist.js';
import { outlineAsText } from '../run/report/formats/outline.js';
import { formatSummary } from '../run/report/formats/text.js';
import { outlineOfUpgrade } from '../run/report/formats/upgrade.js';
import { hasPassed } from '../run/report/upgrade-outcome.js';
import { keysWhere } from '../settings/definitions.js';
import { dropGates } from '../settings/nesting.js';
import { findNode, type InstalledNode, nodeAt } from '../upgrade/find-node.js';
import { compareAfterUpdates, type FirstRun, loadDependenciesOnly, runCommandFirst } from '../upgrade/first-run.js';
import { announce } from '../upgrade/progress.js';
import { NO_INPUT, saveInput } from '../upgrade/same-input.js';
import { checkCanApply } from '../upgrade/updates/committed.js';
import { ProjectLayout } from '../upgrade/updates/findings.js';
import { type Comparison, compareWithTarget } from '../upgrade/upgrade.js';
import { withEverySource } from './audit.js';
import { type Command, type CommandLine, misuse } from './command.js';
import { commandOf, endingOf, UNTIL_FLAG } from './run.js';
import { RUN_FLAGS, settingsFrom } from './setting-flags.js';
import { concludeWithUpdates, offerUpdates, searchOptionsOf, TRY_UPDATES_FLAG } from './try-updates.js';

export const upgrade: Command = {
  name: 'upgrade',
  summary:
    'run a command, or without one load each dependency, on the current Node and on another, and explain what fails',
  operands: 'command',
  isCommandOptional: true,
  takesVersion: true,
  flags: {
    node: { value: 'path', help: 'the Node to try, in place of a major that tswarn looks for' },
    'load-dependencies': {
      help: 'also load the direct dependencies that the command did not. Loading runs their top-level code',
    },
    ...TRY_UPDATES_FLAG,
    apply: { help: 'try updates, make those that help in the project itself, and run the command on the target again' },
    ...UNTIL_FLAG,
    ...RUN_FLAGS,
  },
  examples: [
    'tswarn upgrade 26 -- npm test',
    'tswarn upgrade 26',
    'tswarn upgrade 26 --try-updates -- npm test',
    'tswarn upgrade 26 --apply -- npm test',
    "tswarn upgrade 26 --until 'listening on' -- npm start",
    'tswarn upgrade --node /opt/node-26/bin/node -- npm test',
  ],
  execute,
};

async function execute(line: CommandLine): Promise<number> {
  const given = settingsFrom(line.flags);
  const target = targetOf(line);
  const hasCommand = line.operands.length > 0;
  if (!hasCommand && line.flags.until !== undefined)
    throw misuse(upgrade, '--until needs a command', 'There is no server to start.', 'Add -- npm start.');
  const typed = commandOf(upgrade, hasCommand ? line : { ...line, operands: ['node'] });
  const search = searchOptionsOf(upgrade, line);
  if (given.disable)
    throw usageError(
      'cannot try the upgrade',
      `${given.sources.disable} turns tswarn off.`,
      'Unset it for this command.',
    );
  // The run on the target decides the result, so the `targetNode` gate is turned off.
  const settings = withEverySource(
    { ...given, targetNode: undefined, extras: given.run?.extras, summary: true },
    target.major,
  );
  // The project's own gates are meant for its tests, and not for what its dependencies emit while loading.
  if (!hasCommand)
    dropGates(
      settings,
      keysWhere(({ gate }) => gate).filter((key) => !settings.sources[key]?.startsWith('--')),
    );
  setProjectRoot(settings.root);
  if (line.flags.apply) checkCanApply(ProjectLayout.around(settings.root));

  return withCommandRun(settings, async (run) => {
    const input = hasCommand ? await saveInput(run.folder) : NO_INPUT;
    announce(`running on the current Node, and then on ${target.version}`);
    const loadsTheRest = line.flags['load-dependencies'] === true;
    const first = hasCommand
      ? await runCommandFirst(run, { ...typed, input: input.file }, { loadsTheRest })
      : await loadDependenciesOnly(run, typed);
    const { onCurrent, command } = first;
    if (!onCurrent.hasStarted) return onCurrent.code;
    const compare = (start: FirstRun): Promise<Comparison> => compareWithTarget(start, target, settings, input);
    const comparison = await compare(first);
    const ending: CommandEnding = {
      ...endingOf(upgrade, line),
      additions: { upgrade: comparison.upgrade },
      footer: (report) => offerUpdates(upgrade, line, report, target.major),
      present(groups, { report, look }) {
        // After a search, the checklist comes at its end.
        const outlines = search ? [outlineOfUpgrade] : [outlineOfUpgrade, outlineOfChecklist];
        const outline = outlines.flatMap((outlineOf) => outlineOf(report, settings.root, look.isVerbose === true));
        const outcome = outlineAsText(outline, look);
        // The `maxWarnings` gate does not list the warnings itself, so print the summary.
        const wantsList = look.isVerbose || settings.maxWarnings !== undefined;
        return [wantsList && formatSummary([{ groups }], settings.root, look), outcome].filter(Boolean).join('\n');
      },
    };
    const starting = { settings, command, onCurrent, major: target.major, target, comparison };
    const isSuccess = search
      ? await concludeWithUpdates(run, ending, starting, {
          ...search,
          compareAgain: line.flags.apply ? () => compareAfterUpdates(run, first, compare) : undefined,
        })
      : run.conclude(ending) && hasPassed(comparison.upgrade);
    return interruption() ?? (isSuccess ? 0 : 1);
  });
}

function targetOf({ version, operands, words, flags: { node } }: CommandLine): InstalledNode {
  if (typeof node === 'string') return nodeAt(node, version);
  if (version !== undefined) return findNode(version);
  throw misuse(
    upgrade,
    'upgrade needs a version of Node',
    words[0] === operands[0] && words[1] === '--'
      ? `${quote(words[0])} is not a version number.`
      : 'Neither a major version nor --node is given.',
    'Write tswarn upgrade 26 -- npm test.',
  );
}
