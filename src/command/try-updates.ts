// The flag that `audit` and `upgrade` share. It is no setting, since it installs newer packages and runs them.

import { stopsWorkingBy } from '../base/deprecations/look-up.js';
import { writeStderr } from '../base/runtime/output.js';
import { printable } from '../base/text/printable.js';
import { isRefusal } from '../base/text/refusal.js';
import type { CommandEnding, CommandRun } from '../run/command/command-run.js';
import { interruption } from '../run/command/run-child.js';
import type { Entry, Report } from '../run/report/entry.js';
import { serializeReport } from '../run/report/files/report-file.js';
import { writeAtomically } from '../run/report/files/write-file.js';
import { outlineAsText } from '../run/report/formats/outline.js';
import { lookFor } from '../run/report/formats/text.js';
import { isToolsOwnBusiness } from '../run/report/formats/tool-lines.js';
import { outlineOfUpdates } from '../run/report/formats/updates.js';
import { outlineOfAfterUpdates } from '../run/report/formats/upgrade.js';
import { visibleGroups } from '../run/report/tally.js';
import type { Starting } from '../upgrade/updates/trials.js';
import { type Advice, tryUpdates } from '../upgrade/updates/try-updates.js';
import type { Command, CommandLine, Flag } from './command.js';
import { ownCommand, withoutBaselineChange } from './own-command.js';

export const TRY_UPDATES_FLAG: Record<string, Flag> = {
  'try-updates': { help: 'install newer packages in a copy of the project and run them, to learn which updates help' },
};

/** Concludes the run, so that its verdict shows at once, and then tries the updates. Returns whether all is well. */
export async function concludeWithUpdates(
  run: CommandRun,
  ending: CommandEnding,
  starting: Starting,
): Promise<boolean> {
  const hasPassed = run.conclude({ ...ending, isReportToCome: true });
  writeStderr('\n');
  const { updates, afterUpdates } = interruption() === undefined ? await tryUpdates(starting) : ({} as Partial<Advice>);
  const upgrade = starting.comparison && { ...starting.comparison.upgrade, afterUpdates };
  const report = { ...starting.today.report, upgrade, updates };
  const { report: path, root } = run.settings;
  const isVerbose = ending.isVerbose === true;
  const outline = [...outlineOfUpdates(updates, isVerbose), ...outlineOfAfterUpdates(report, root, isVerbose)];
  writeStderr(`\n${outlineAsText(outline, lookFor(2, isVerbose))}`);
  try {
    if (path !== undefined) writeAtomically(path, serializeReport(report), 'report');
    return hasPassed;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    writeStderr(`${error.message}\n`);
    return false;
  }
}

/** The command that tries updates, if a dependency has a finding. For an upgrade, a warning is none. */
export function offerUpdates(
  { name }: Command,
  line: CommandLine,
  { entries, upgrade }: Report,
  major: number,
): string {
  const { words, version, operands, flags } = line;
  const groups = visibleGroups(entries).filter((group) =>
    upgrade === undefined ? !isToolsOwnBusiness(group, major) : stopsWorkingBy(group.code, major),
  );
  const isInPackage = (finding: Pick<Entry, 'package' | 'blame'>): boolean =>
    (finding.blame?.package ?? finding.package) !== undefined;
  if (flags['try-updates'] || interruption() || ![...groups, ...(upgrade?.failures ?? [])].some(isInPackage)) return '';
  const at = words[0] === version ? 1 : 0;
  const command = ownCommand(name, ...withoutBaselineChange(words, operands.length).toSpliced(at, 0, '--try-updates'));
  return `\nTo learn which updates fix these: ${printable(command)}\n`;
}
