import { setProjectRoot } from '../base/runtime/root.js';
import { refusal } from '../base/text/refusal.js';
import { type CommandEnding, withCommandRun } from '../run/command/command-run.js';
import { interruption } from '../run/command/run-child.js';
import { outlineAsText } from '../run/report/formats/outline.js';
import { formatSummary } from '../run/report/formats/text.js';
import { outlineOfUpgrade } from '../run/report/formats/upgrade.js';
import { findNode, type InstalledNode, nodeAt } from '../upgrade/find-node.js';
import { observeIn } from '../upgrade/observe.js';
import { announce } from '../upgrade/progress.js';
import { saveInput } from '../upgrade/same-input.js';
import { compareWithTarget } from '../upgrade/upgrade.js';
import { withEverySource } from './audit.js';
import { type Command, type CommandLine, misuse } from './command.js';
import { commandOf, endingOf } from './run.js';
import { RUN_FLAGS, settingsFrom } from './setting-flags.js';
import { concludeWithUpdates, offerUpdates, TRY_UPDATES_FLAG } from './try-updates.js';

export const upgrade: Command = {
  name: 'upgrade',
  summary: "run a command on today's Node and on another, and explain what fails there",
  operands: 'command',
  takesVersion: true,
  flags: {
    node: { value: 'path', help: 'the Node to try, in place of a major that tswarn looks for' },
    ...TRY_UPDATES_FLAG,
    ...RUN_FLAGS,
  },
  examples: [
    'tswarn upgrade 26 -- npm test',
    'tswarn upgrade 26 --try-updates -- npm test',
    'tswarn upgrade --node /opt/node-26/bin/node -- node server.js',
  ],
  execute,
};

async function execute(line: CommandLine): Promise<number> {
  const given = settingsFrom(line.flags);
  const target = targetOf(line);
  const typed = commandOf(upgrade, line);
  if (given.disable)
    throw refusal('cannot try the upgrade', `${given.sources.disable} turns tswarn off.`, 'Unset it for this command.');
  // The target itself decides, so the forecast is no gate.
  const settings = withEverySource(
    { ...given, targetNode: undefined, extras: given.run?.extras, summary: true },
    target.major,
  );
  setProjectRoot(settings.root);

  return withCommandRun(settings, async (run) => {
    const input = await saveInput(run.folder);
    const command = { ...typed, input: input.file };
    announce(`running on today's Node, and then on ${target.version}`);
    const today = await observeIn(run, command, { isShown: true });
    if (!today.hasStarted) return today.code;
    const comparison = await compareWithTarget(today, target, settings, command, input);
    const ending: CommandEnding = {
      ...endingOf(upgrade, line),
      additions: { upgrade: comparison.upgrade },
      lastWord: (report) => offerUpdates(upgrade, line, report, target.major),
      present(groups, { report, look }) {
        const outcome = outlineAsText(outlineOfUpgrade(report, settings.root, look.isVerbose === true), look);
        // The budget names no lines of its own.
        const wantsList = look.isVerbose || settings.maxWarnings !== undefined;
        return [wantsList && formatSummary([{ groups }], settings.root, look), outcome].filter(Boolean).join('\n');
      },
    };
    const { major } = target;
    const hasPassedGates = line.flags['try-updates']
      ? await concludeWithUpdates(run, ending, { settings, command, today, major, target, comparison })
      : run.conclude(ending);
    return interruption() ?? (hasPassedGates && comparison.upgrade.verdict === 'passes' ? 0 : 1);
  });
}

function targetOf({ version, flags: { node } }: CommandLine): InstalledNode {
  if (typeof node === 'string') return nodeAt(node, version);
  if (version !== undefined) return findNode(version);
  throw misuse(
    upgrade,
    'upgrade needs a version of Node',
    'Neither a major nor --node is given.',
    'Write tswarn upgrade 26 -- npm test.',
  );
}
