// The outcome of an upgrade, as sections that each format prints in its own way.

import { removedIn, STATES, stateOn } from '../../../base/deprecations/deprecation.js';
import { adviceOf, deprecationOf, stopsWorkingBy } from '../../../base/deprecations/look-up.js';
import { locatePackage } from '../../../base/packages/paths.js';
import { groupBy } from '../../../base/runtime/group-by.js';
import { lineLabel } from '../../../base/text/line.js';
import { plural } from '../../../base/text/plural.js';
import { sentence } from '../../../base/text/sentence.js';
import type { Entry, Report } from '../entry.js';
import { visibleGroups } from '../tally.js';
import type { Failure, Pin, Upgrade } from '../upgrade-outcome.js';
import { describeMessage, describeOwnTask, wayOf } from './by-owner.js';
import type { Item, Outline } from './outline.js';
import type { Shorten } from './short-texts.js';
import { shortTexts } from './short-texts.js';

const MAX_NAMED = 3;

export function outlineOfUpgrade({ upgrade, entries }: Report, root: string, isVerbose: boolean): Outline {
  if (upgrade === undefined) return [];
  const { verdict, failures, warnings, reason, output, failuresOnBoth = [], pins = [] } = upgrade;
  const major = Number.parseInt(upgrade.to, 10);
  const isReported = ({ code, filename, lineno }: Entry): boolean =>
    failures.some(
      ({ blame, ...failure }) =>
        failure.code === code && (!blame || (blame.filename === filename && blame.lineno === lineno)),
    );
  const removed = visibleGroups(entries).filter((group) => stopsWorkingBy(group.code, major) && !isReported(group));
  const shorten = shortTexts([...removed, ...warnings]);
  const itemOf = (group: Entry): Item => ({
    ...placed(group, describeUse(group, shorten), root),
    notes: describeCaller(group),
  });
  const removedTitles = {
    passes: `Removed by Node ${major}, and the program survived that. It may have a fallback`,
    fails: `Also removed by Node ${major}. The failed run may not have got this far`,
    unknown: `Removed by Node ${major}`,
  };
  return [
    {
      title: titleOf(upgrade),
      level: verdict === 'passes' ? ('notice' as const) : ('error' as const),
      remark: verdict === 'passes' ? 'Only code that ran was seen.' : reason,
      items: failures.map((failure) => itemOfFailure(failure, root, major, isVerbose)),
      outputTitle: upgrade.isOutputNew ? `Only Node ${major} printed this:` : 'The end of its output:',
      output,
    },
    {
      title: 'Fails on both Nodes',
      level: 'error' as const,
      items: failuresOnBoth.map((failure) => itemOfFailure(failure, root, major, isVerbose)),
    },
    { title: removedTitles[verdict], level: 'warning' as const, items: removed.map(itemOf) },
    { title: `New warnings on Node ${major}`, level: 'warning' as const, items: warnings.map(itemOf) },
    {
      title: `These still hold the project to a Node other than ${major}`,
      level: 'notice' as const,
      items: [...groupBy(pins, ({ filename }) => filename).values()].flatMap((same) => itemsOfPins(same, isVerbose)),
    },
  ].filter(({ items }, index) => index === 0 || items.length > 0);
}

/** The last word: what the target does once the advised commands have been typed. */
export function outlineOfAfterUpdates({ upgrade, updates = [] }: Report, root: string, isVerbose: boolean): Outline {
  if (upgrade?.afterUpdates === undefined) return [];
  const { verdict, failures } = upgrade.afterUpdates;
  const node = `Node ${upgrade.to}`;
  const hasFixes = updates.some(({ result }) => result === 'fixes');
  const start = hasFixes ? 'With these updates' : 'With no update to make';
  const title = {
    passes: `${start}, the command passes on ${node}. The upgrade is done${hasFixes ? ' once you have made them' : ''}`,
    fails: `${start}, ${plural(failures.length, 'failure is', 'failures are')} left on ${node}`,
    unknown:
      failures.length > 0 && upgrade.failedBefore
        ? `${start}, nothing fails on ${node} alone. ${plural(failures.length, 'failure is', 'failures are')} left on both Nodes`
        : `${start}, there is still no verdict for ${node}`,
  }[verdict];
  const items = failures.map((failure) => itemOfFailure(failure, root, Number.parseInt(upgrade.to, 10), isVerbose));
  return [{ title, level: verdict === 'passes' ? 'notice' : 'error', items }];
}

/** The pins of one file, of which a matrix in a workflow may have twenty. */
function itemsOfPins(pins: readonly Pin[], isVerbose: boolean): Item[] {
  const listed = isVerbose || pins.length <= MAX_NAMED ? pins : pins.slice(0, 1);
  const notes = pins.length > listed.length ? [`And ${pins.length - 1} more lines of this file.`] : [];
  return listed.map(({ text, ...blame }) => ({ blame, label: lineLabel(blame), text, notes }));
}

function itemOfFailure(failure: Failure, root: string, major: number, isVerbose: boolean): Item {
  return { ...placed(failure, failure.message, root), notes: notesOn(failure, major, isVerbose) };
}

function titleOf({ verdict, from, to, failedBefore }: Upgrade): string {
  if (verdict === 'unknown') return `No verdict for Node ${to}`;
  if (verdict === 'passes') return `Passes on Node ${to}, ${failedBefore ? 'although it fails' : 'and'} on ${from}`;
  return failedBefore
    ? `Fails on Node ${to} in more ways than on ${from}`
    : `Fails on Node ${to}, and passes on ${from}`;
}

/** A line of a package goes under the way to that package. */
function placed(use: Pick<Entry, 'blame' | 'via' | 'otherWays'>, text: string, root: string): Omit<Item, 'notes'> {
  const { blame } = use;
  if (blame?.package === undefined) return { blame, label: blame && lineLabel(blame), text };
  const filename = locatePackage(blame.filename)?.inner ?? blame.filename;
  return { heading: wayOf(use, root), blame, label: lineLabel({ ...blame, filename }), text };
}

/** What to use instead is of no help where the line is a package's. */
function describeUse(group: Entry, shorten: Shorten): string {
  if (group.blame?.package === undefined) return describeOwnTask(group, shorten);
  const api = deprecationOf(group.code)?.api;
  return api === undefined ? describeMessage(group, shorten, group.blame.package) : `${api} [${group.code}]`;
}

function describeCaller({ blame, caller }: Pick<Entry, 'blame' | 'caller'>): string[] {
  return blame?.package === undefined || caller === undefined ? [] : [`Reached from ${lineLabel(caller)}.`];
}

function notesOn(failure: Failure, major: number, isVerbose: boolean): string[] {
  const { code, blame, via, needsRebuild, tests = [] } = failure;
  const row = deprecationOf(code);
  const since = row && removedIn(row);
  const notes: string[] = [];
  if (row !== undefined && since !== undefined) {
    const repair =
      blame?.package === undefined ? sentence(adviceOf(row)) : `Update or replace ${via?.[0] ?? blame.package}.`;
    notes.push(`${row.api} [${code}] ${STATES[stateOn(row, since)]} since Node ${since}. ${repair}`);
  }
  if (needsRebuild)
    notes.push(
      `This native addon is not built for Node ${major}. Rebuild it there, as with "npm rebuild", and try again.`,
    );
  const named = isVerbose || tests.length <= MAX_NAMED ? tests : tests.slice(0, 1);
  const others = tests.length > named.length ? [`And in ${plural(tests.length - named.length, 'more test')}.`] : [];
  return [...notes, ...describeCaller(failure), ...named.map((test) => `In ${test}`), ...others];
}
