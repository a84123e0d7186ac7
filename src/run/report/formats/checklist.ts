// The closing section of an upgrade: where things stand, and a numbered list of all that is left to do.

import { groupBy } from '../../../base/runtime/group-by.js';
import { lineLabel } from '../../../base/text/line.js';
import { plural } from '../../../base/text/wording.js';
import type { Report } from '../entry.js';
import type { Applied, Failure, Outcome, Pin, Update, Upgrade } from '../upgrade-outcome.js';
import type { Item, Outline } from './outline.js';
import { itemOfFailure, itemsOfUses } from './upgrade.js';

const MAX_NAMED = 3;

type Section = Outline[number];

export function outlineOfChecklist(report: Report, root: string, isVerbose: boolean): Outline {
  const { upgrade, updates = [] } = report;
  if (upgrade === undefined) return [];
  const { applied, pins = [], neverLoaded = [] } = upgrade;
  const outcome = upgrade.afterUpdates ?? upgrade;
  const { warnings = upgrade.warnings } = outcome;
  const major = Number.parseInt(upgrade.to, 10);
  const isApplied = applied !== undefined && applied.problem === undefined;
  const fixes = isApplied ? [] : updates.filter(({ result }) => result === 'fixes');

  const patches = task('Remove or redo the patches that would no longer apply', 'warning', stalePatchItems(fixes));
  const commands = task('Make the updates', 'notice', commandItems(fixes));
  const isFixed = ({ code }: Failure): boolean =>
    updates.some(({ result, gone }) => result === 'fixes' && gone.some((label) => label.endsWith(`[${code}]`)));
  const caught = upgrade.caughtErrors?.filter((error) => error.package === undefined || !isFixed(error)) ?? [];
  const rest = [
    ...failureTasks(upgrade, root, isVerbose),
    ...task(
      `Fix the errors that the program caught and printed on Node ${major}`,
      'warning',
      caught.map((error) => itemOfFailure(error, root, major, isVerbose)),
    ),
    ...task(`Fix or accept the new warnings on Node ${major}`, 'warning', itemsOfUses(warnings, root)),
    ...task(
      `Change the lines that still hold the project to a Node other than ${major}`,
      'notice',
      [...groupBy(pins, ({ filename }) => filename).values()].flatMap((same) => pinItems(same, isVerbose)),
    ),
    ...task(
      'Check the dependencies that the command never loaded',
      'notice',
      neverLoaded.length === 0
        ? []
        : [
            {
              text: neverLoaded.join(', '),
              notes: [
                'Install any that is missing, and run again with --load-dependencies to load each on both Nodes.',
              ],
            },
          ],
    ),
  ];

  const hasOnlyUpdates = patches.length + rest.length === 0;
  const tasks = hasOnlyUpdates ? [] : [...patches, ...commands, ...rest];
  const ending = hasOnlyUpdates
    ? `The upgrade is done${fixes.length > 0 ? ' once you have made them' : ''}`
    : 'Left to do:';
  const title = [describeState(report, upgrade, outcome), ending].filter(Boolean).join('. ');
  return [
    ...(applied ? [sectionOfApplied(applied, outcome)] : []),
    { title, level: 'notice', items: [] },
    ...tasks.map((section, index) => ({ ...section, title: `${index + 1}. ${section.title}` })),
  ];
}

/** Describes the state after the updates. Empty if none were tried, since the verdict above then says it all. */
function describeState(
  { updates = [], searchStopped }: Report,
  upgrade: Upgrade,
  { verdict, failures }: Outcome,
): string {
  if (upgrade.afterUpdates === undefined) return '';
  const node = `Node ${upgrade.to}`;
  const afterWholeSearch = verdict === 'passes' ? 'With no update to make' : 'With no update found';
  const withoutFixes = searchStopped ? 'With no update found before the search stopped' : afterWholeSearch;
  const start = updates.some(({ result }) => result === 'fixes') ? 'With these updates' : withoutFixes;
  const count = plural(failures.length, 'failure is', 'failures are');
  if (verdict === 'passes') return `${start}, the command passes on ${node}`;
  if (verdict === 'fails') return `${start}, ${count} left on ${node}`;
  return failures.length > 0 && upgrade.failedBefore
    ? `${start}, nothing fails on ${node} alone. ${count} left on both Nodes`
    : `${start}, there is still no verdict for ${node}`;
}

function sectionOfApplied({ problem, changedFiles, undo }: Applied, { verdict }: Outcome): Section {
  const hasFailed = problem !== undefined || verdict !== 'passes';
  const changes = { text: `Changed ${changedFiles.join(', ') || 'no file that git shows'}.`, notes: [] };
  const undoing = { heading: undo ?? '', isCommand: true, text: 'restores the project as it was.', notes: [] };
  return {
    title:
      problem === undefined ? 'The updates were made in the project' : `The updates were not ${undo ? 'all ' : ''}made`,
    level: hasFailed ? 'error' : 'notice',
    note: problem,
    items: undo === undefined ? [] : [changes, ...(hasFailed ? [undoing] : [])],
  };
}

/** Never empty unless the command passes, so that no other verdict can end in "done". */
function failureTasks(upgrade: Upgrade, root: string, isVerbose: boolean): Section[] {
  const { afterUpdates, failuresOnBoth, to } = upgrade;
  const { verdict, reason } = afterUpdates ?? upgrade;
  if (verdict === 'passes') return [];
  const failures = afterUpdates?.failures ?? failuresOnBoth ?? upgrade.failures;
  const items = failures.map((failure) => itemOfFailure(failure, root, Number.parseInt(to, 10), isVerbose));
  const title = verdict === 'fails' ? `Fix the ${failures.length === 1 ? 'failure' : 'failures'}` : 'Get a verdict';
  if (afterUpdates !== undefined) return [{ title, level: 'error', note: reason, items }];
  // These failures were explained and annotated just above, so list them without notes or annotations.
  return [{ title, level: 'notice', note: reason, items: items.map(({ blame, ...item }) => ({ ...item, notes: [] })) }];
}

function task(title: string, level: Section['level'], items: readonly Item[]): Section[] {
  return items.length === 0 ? [] : [{ title, level, items }];
}

function stalePatchItems(fixes: readonly Update[]): Item[] {
  return fixes.flatMap(({ package: name, stalePatches = [] }) =>
    stalePatches.map((file) => ({ label: file, text: `it does not apply after the update of ${name}.`, notes: [] })),
  );
}

function commandItems(fixes: readonly Update[]): Item[] {
  return fixes.map(({ package: name, command, edit = '' }) => ({
    heading: command ?? edit,
    isCommand: true,
    text: `for ${name}`,
    notes: [],
  }));
}

/** Lists the pins of one file. A workflow's matrix may have twenty, so a long list is shortened. */
function pinItems(pins: readonly Pin[], isVerbose: boolean): Item[] {
  const listed = isVerbose || pins.length <= MAX_NAMED ? pins : pins.slice(0, 1);
  const notes =
    pins.length > listed.length ? [`And ${pins.length - 1} more lines of this file. --verbose lists them.`] : [];
  return listed.map(({ text, ...blame }) => ({ blame, label: lineLabel(blame), text, notes }));
}
