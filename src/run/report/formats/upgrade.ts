// The outcome of an upgrade, as sections that each format prints in its own way.

import { removedIn, STATES, stateOn } from '../../../base/deprecations/deprecation.js';
import { adviceOf, deprecationOf, stopsWorkingBy } from '../../../base/deprecations/look-up.js';
import { locatePackage } from '../../../base/packages/paths.js';
import { lineLabel } from '../../../base/text/line.js';
import { plural, sentence } from '../../../base/text/wording.js';
import type { Entry, Report } from '../entry.js';
import { visibleGroups } from '../tally.js';
import type { Failure, Upgrade } from '../upgrade-outcome.js';
import { chainOf, describeMessage, describeOwnTask } from './by-owner.js';
import type { Item, Outline } from './outline.js';
import type { Shorten } from './short-texts.js';
import { shortTexts } from './short-texts.js';

const MAX_NAMED = 3;

export function outlineOfUpgrade({ upgrade, entries }: Report, root: string, isVerbose: boolean): Outline {
  if (upgrade === undefined) return [];
  const { verdict, failures, reason, output, failuresOnBoth = [], caughtErrors = [] } = upgrade;
  const major = Number.parseInt(upgrade.to, 10);
  const isReported = ({ code, filename, lineno }: Entry): boolean =>
    [...failures, ...caughtErrors].some(
      ({ blame, ...failure }) =>
        failure.code === code && (!blame || (blame.filename === filename && blame.lineno === lineno)),
    );
  const removed = visibleGroups(entries).filter((group) => stopsWorkingBy(group.code, major) && !isReported(group));
  const removedTitles = {
    passes: `Removed by Node ${major}, but the command passed. The code may have a fallback`,
    fails: `Also removed by Node ${major}. The failed run may not have got this far`,
    unknown: `Removed by Node ${major}`,
  };
  return [
    {
      title: titleOf(upgrade),
      level: verdict === 'passes' ? ('notice' as const) : ('error' as const),
      note: verdict === 'passes' ? 'Only code that ran was seen.' : reason,
      items: failures.map((failure) => itemOfFailure(failure, root, major, isVerbose)),
      outputTitle: upgrade.isOutputNew ? `Only Node ${major} printed this:` : 'The end of its output:',
      output,
    },
    {
      title: 'Fails on both Nodes',
      level: 'error' as const,
      items: failuresOnBoth.map((failure) => itemOfFailure(failure, root, major, isVerbose)),
    },
    { title: removedTitles[verdict], level: 'warning' as const, items: itemsOfUses(removed, root) },
  ].filter(({ items }, index) => index === 0 || items.length > 0);
}

export function itemsOfUses(groups: readonly Entry[], root: string): Item[] {
  const shorten = shortTexts(groups);
  return groups.map((group) => ({ ...placed(group, describeUse(group, shorten), root), notes: describeCaller(group) }));
}

export function itemOfFailure(failure: Failure, root: string, major: number, isVerbose: boolean): Item {
  return { ...placed(failure, failure.message, root), notes: notesOn(failure, major, isVerbose) };
}

function titleOf({ verdict, from, to, failedBefore }: Upgrade): string {
  if (verdict === 'unknown') return `No verdict for Node ${to}`;
  if (verdict === 'passes') return `Passes on Node ${to}, ${failedBefore ? 'although it fails' : 'and'} on ${from}`;
  return failedBefore
    ? `Fails on Node ${to} in more ways than on ${from}`
    : `Fails on Node ${to}, and passes on ${from}`;
}

/** Positions an item. A line inside a package is listed under that package's dependency chain. */
function placed(use: Pick<Entry, 'blame' | 'via' | 'otherWays'>, text: string, root: string): Omit<Item, 'notes'> {
  const { blame } = use;
  if (blame?.package === undefined) return { blame, label: blame && lineLabel(blame), text };
  const filename = locatePackage(blame.filename)?.inner ?? blame.filename;
  return { heading: chainOf(use, root), blame, label: lineLabel({ ...blame, filename }), text };
}

/** Describes a use. The replacement API is left out if the line is in a package, where the user cannot change it. */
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
    const fix =
      blame?.package === undefined ? sentence(adviceOf(row)) : `Update or replace ${via?.[0] ?? blame.package}.`;
    notes.push(`${row.api} [${code}] ${STATES[stateOn(row, since)]} since Node ${since}. ${fix}`);
  }
  if (needsRebuild)
    notes.push(
      `This native addon is not built for Node ${major}. Rebuild it there, as with "npm rebuild", and try again.`,
    );
  const named = isVerbose || tests.length <= MAX_NAMED ? tests : tests.slice(0, 1);
  const others = tests.length > named.length ? [`And in ${plural(tests.length - named.length, 'more test')}.`] : [];
  return [...notes, ...describeCaller(failure), ...named.map((test) => `In ${test}`), ...others];
}
