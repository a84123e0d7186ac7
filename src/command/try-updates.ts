// The flags that `audit` and `upgrade` share. They cannot be set in a config file, since they install and run packages.

import { stopsWorkingBy } from '../base/deprecations/look-up.js';
import { writeStderr } from '../base/runtime/output.js';
import { printable, quote } from '../base/text/printable.js';
import { isUsageError } from '../base/text/usage-error.js';
import type { CommandEnding, CommandRun } from '../run/command/command-run.js';
import { interruption } from '../run/command/run-child.js';
import type { Entry, Report } from '../run/report/entry.js';
import { writeReport } from '../run/report/files/report-file.js';
import { outlineOfChecklist } from '../run/report/formats/checklist.js';
import { outlineAsText } from '../run/report/formats/outline.js';
import { lookFor } from '../run/report/formats/text.js';
import { outlineOfUpdates } from '../run/report/formats/updates.js';
import { visibleGroups } from '../run/report/tally.js';
import { isInternalToTool } from '../run/report/tool-entries.js';
import { hasPassed } from '../run/report/upgrade-outcome.js';
import { applyUpdates } from '../upgrade/updates/apply.js';
import type { StartingPoint } from '../upgrade/updates/trials.js';
import { tryUpdates } from '../upgrade/updates/try-updates.js';
import type { Comparison } from '../upgrade/upgrade.js';
import type { Command, CommandLine, Flag } from './command.js';
import { misuse, ownCommand, withoutBaselineChange } from './command.js';

export const TRY_UPDATES_FLAG: Record<string, Flag> = {
  'try-updates': { help: 'install newer packages in a copy of the project and run them, to learn which updates help' },
  'time-limit': { value: 'minutes', help: 'end the search for updates after this long, with what it has found' },
};

/** What the flags ask of the search for updates. */
export interface SearchOptions {
  readonly minutes: number | undefined;
  /** Given for `--apply`. It runs the command on the target, once the updates are in the project. */
  readonly compareAgain?: (() => Promise<Comparison>) | undefined;
}

/** Undefined if no search is asked for. */
export function searchOptionsOf(command: Command, { flags }: CommandLine): SearchOptions | undefined {
  const text = flags['time-limit'] as string | undefined;
  if (!flags['try-updates'] && !flags.apply) {
    if (text === undefined) return undefined;
    throw misuse(
      command,
      '--time-limit has nothing to limit',
      'It bounds the search for updates.',
      'Add --try-updates.',
    );
  }
  if (text === undefined) return { minutes: undefined };
  if (Number.isFinite(Number(text)) && Number(text) > 0) return { minutes: Number(text) };
  const problem = 'It has to be a number of minutes above 0.';
  throw misuse(command, `bad value for --time-limit: ${quote(text)}`, problem, 'Write --time-limit 10.');
}

/**
 * Prints the run's result, and then searches for updates. Returns false if a gate failed, or an upgrade does not pass
 * on the target.
 */
export async function concludeWithUpdates(
  run: CommandRun,
  ending: CommandEnding,
  starting: StartingPoint,
  { minutes, compareAgain }: SearchOptions,
): Promise<boolean> {
  const hasPassedGates = run.conclude({ ...ending, isReportToCome: true });
  writeStderr('\n');
  const advice = await tryUpdates(starting, minutes);
  const { updates, afterUpdates, stopped } = advice;
  const applying = compareAgain && (await applyUpdates(starting, advice, compareAgain));
  const upgrade = starting.comparison && { ...starting.comparison.upgrade, afterUpdates, ...applying };
  const report = { ...starting.onCurrent.report, upgrade, updates, searchStopped: stopped };
  const { report: path, root } = run.settings;
  const isVerbose = ending.isVerbose === true;
  const outline = [...outlineOfUpdates(report, isVerbose), ...outlineOfChecklist(report, root, isVerbose)];
  writeStderr(`\n${outlineAsText(outline, lookFor(2, isVerbose))}`);
  try {
    if (path !== undefined) writeReport(path, report, root);
    return hasPassedGates && (upgrade === undefined || hasPassed(upgrade));
  } catch (error) {
    if (!isUsageError(error)) throw error;
    writeStderr(`${error.message}\n`);
    return false;
  }
}

/**
 * Suggests `--try-updates` if there is a finding in a dependency. For an upgrade, only failures and removed APIs count.
 */
export function offerUpdates(
  { name }: Command,
  line: CommandLine,
  { entries, upgrade }: Report,
  major: number,
): string {
  const { words, version, operands, flags } = line;
  const groups = visibleGroups(entries).filter((group) =>
    upgrade === undefined ? !isInternalToTool(group, major) : stopsWorkingBy(group.code, major),
  );
  const isInPackage = (finding: Pick<Entry, 'package' | 'blame'>): boolean =>
    (finding.blame?.package ?? finding.package) !== undefined;
  if (
    flags['try-updates'] ||
    flags.apply ||
    interruption() ||
    ![...groups, ...(upgrade?.failures ?? [])].some(isInPackage)
  )
    return '';
  const at = words[0] === version ? 1 : 0;
  const command = ownCommand(name, ...withoutBaselineChange(words, operands.length).toSpliced(at, 0, '--try-updates'));
  return `\nTo learn which updates fix ${upgrade ? 'the dependencies' : 'these'}: ${printable(command)}\n`;
}
