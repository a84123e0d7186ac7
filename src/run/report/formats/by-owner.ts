// The audit: a list of things to do, sorted by who must act.

import { resolve } from 'node:path';
import { adviceOf, deprecationOf, outlookOf, stopsWorkingBy } from '../../../base/deprecations/look-up.js';
import { folderOfDependency } from '../../../base/packages/dependencies.js';
import { manifestIn } from '../../../base/packages/manifest.js';
import { isInside, locatePackage } from '../../../base/packages/paths.js';
import { repositoryOf } from '../../../base/packages/repository.js';
import { groupBy } from '../../../base/runtime/group-by.js';
import type { Palette } from '../../../base/text/colour.js';
import { lineLabel } from '../../../base/text/line.js';
import { plural } from '../../../base/text/wording.js';
import { type Piece, wrap } from '../../../base/text/wrap.js';
import { blamedLineReader } from '../blamed-line.js';
import { compareText, type Entry, isNotice } from '../entry.js';
import { groupKey } from '../identity.js';
import { visibleGroups } from '../tally.js';
import { isInternalToTool } from '../tool-entries.js';
import type { Section } from './by-package.js';
import { describeOtherChains, headlineParts } from './headline.js';
import { type Item, type Outline, outlineAsText } from './outline.js';
import type { Shorten } from './short-texts.js';
import { shortTexts } from './short-texts.js';
import { byMessage, foldTexts, type Look, placeRows } from './text.js';

const MAX_LINES_OF_DETAIL = 4;

export interface Audit {
  readonly root: string;
  /** The major version of Node that was looked ahead to. */
  readonly target: number;
  /** Unknown for merged reports. */
  readonly processes?: number;
  /** Whether the run failed, so that an empty list proves nothing. */
  readonly failed: boolean;
  /** All entries of the run, including those that a baseline accepts. */
  readonly entries: readonly Entry[];
}

const TITLES = {
  own: 'Your code',
  passedOn: 'Your call, or that package',
  dependency: 'Your dependencies',
  tool: 'The tools that ran it',
  outside: 'Outside the project',
  unknown: 'No line is known',
  notice: "tswarn's own notices",
};

/** Returns who has to act on a group. It is `own` only if the rule `@app` would match it. */
function ownerOf(group: Entry, root: string): keyof typeof TITLES {
  const { blame, ofTool, passedOnFrom } = group;
  if (isNotice(group)) return 'notice';
  if (blame === undefined) return 'unknown';
  if (blame.package !== undefined) return ofTool ? 'tool' : 'dependency';
  if (!isInside(resolve(root, blame.filename), repositoryOf(root) ?? root)) return 'outside';
  return passedOnFrom === undefined ? 'own' : 'passedOn';
}

/** Sorts groups into the audit's sections: removed APIs first, earliest first, and then one section for each owner. */
export function byOwner(
  groups: readonly Entry[],
  { target, root }: Pick<Audit, 'target' | 'root'>,
): (Required<Section> & { isBreaking: boolean })[] {
  const endOf = ({ code }: Entry): number | undefined =>
    stopsWorkingBy(code, target) ? outlookOf(code).removedIn : undefined;
  const majors = [...new Set(groups.flatMap((group) => endOf(group) ?? []))].sort((a, b) => a - b);
  return [
    ...majors.map((major) => ({
      title: `Stops working in Node ${major}`,
      groups: groups.filter((group) => endOf(group) === major),
      isBreaking: true,
    })),
    ...Object.entries(TITLES).map(([owner, title]) => ({
      title,
      groups: groups.filter((group) => endOf(group) === undefined && ownerOf(group, root) === owner),
      isBreaking: false,
    })),
  ].filter((section) => section.groups.length > 0);
}

/** `unaccepted` are the groups that no baseline accepts. Accepted uses of a removed API are listed too, since they still break. */
export function formatByOwner(unaccepted: readonly Entry[], audit: Audit, look: Look): string {
  const { root, target, processes, failed } = audit;
  const keys = new Set(unaccepted.map(groupKey));
  const accepted = visibleGroups(audit.entries).filter((group) => !isNotice(group) && !keys.has(groupKey(group)));
  const found = [...unaccepted, ...accepted.filter(({ code }) => stopsWorkingBy(code, target))];
  const acceptedLines = countLines([...unaccepted, ...accepted]) - countLines(found);
  const { paint, width } = look;
  const groups = look.isVerbose ? found : found.filter((group) => !isInternalToTool(group, target, root));
  const readLine = blamedLineReader(root);
  const shorten = shortTexts(groups);
  const outline = byOwner(groups, audit).map(({ title, groups: all, isBreaking }): Outline[number] => {
    const { listed, hiddenCountsAfter } = foldTexts(all, look.isVerbose === true);
    const detailRows = (same: [Entry, ...Entry[]]): string[] =>
      [...detailOf(same[0]), ...hiddenCountsAfter(same)].flatMap((text) => wrap([[text, paint.dim]], 4, 2, width));
    const outsidePackages = listed.filter(({ blame }) => blame?.package === undefined);
    const tasks = groupBy(outsidePackages, (group) => `${ownerOf(group, root)} ${packageCalledBy(group)} ${group.api}`);
    const own = [...tasks.values()].flatMap(byMessage).map((same): Item => {
      const lines = same
        .filter(({ blame }) => blame !== undefined)
        .map((group) => ({ ...group, count: 1, owners: look.isVerbose ? group.owners : [] }));
      const rows = [...placeRows(lines, readLine, 4, look), ...detailRows(same)];
      const [first] = same;
      const owner = ownerOf(first, root);
      const text = (owner === 'outside' ? describeUse : describeOwnTask)(first, shorten);
      const fixes = `Change your call if it asks for this. If it does not, update ${packageCalledBy(first)}.`;
      return { text, rows, notes: owner === 'passedOn' ? [fixes] : [] };
    });
    const inPackages = listed.filter(({ blame }) => blame?.package !== undefined);
    const chains = [...groupBy(inPackages, (group) => chainOf(group, root))].sort(([a], [b]) => compareText(a, b));
    const theirs = chains.flatMap(([heading, members]) =>
      [...groupBy(members, ({ api }) => api).values()].flatMap(byMessage).flatMap((same) =>
        (look.isVerbose ? same.map((group): [Entry] => [group]) : [same]).map((some, index, { length }) => ({
          ...itemInPackage(some, isBreaking, paint, shorten),
          heading,
          rows: index === length - 1 ? detailRows(same) : [],
        })),
      ),
    );
    return { title, level: isBreaking ? 'error' : 'warning', items: [...own, ...theirs], isListedInFull: true };
  });
  const lines = countLines(groups);
  const hidden = countLines(found) - lines;
  const tools = `Left out: ${plural(hidden, 'line')} of the package manager and the tools that ran it. --verbose lists ${hidden === 1 ? 'it' : 'them'}.`;
  const from = processes === undefined ? '' : `, from ${plural(processes, 'process', 'processes')}`;
  const count = `${lines === 0 && !failed ? 'Nothing' : plural(lines, 'line')} to look at${from}.`;
  const ending = `${count} ${failed ? 'The run failed or is incomplete, so there may be more.' : 'Only code that ran was seen.'}`;
  const paragraph = (...pieces: Piece[]): string => pieces.flatMap((piece) => wrap([piece], 0, 0, width)).join('\n');
  const baseline = `Left out: ${plural(acceptedLines, 'line')} that the baseline accepts. --baseline none lists ${acceptedLines === 1 ? 'it' : 'them'}.`;
  const leftOut = [...(hidden > 0 ? [tools] : []), ...(acceptedLines > 0 ? [baseline] : [])];
  const last = paragraph(...leftOut.map((text): Piece => [text, paint.dim]), [ending]);
  return [`${paragraph([describeUrgency(groups, audit)])}\n`, outlineAsText(outline, look), `${last}\n`]
    .filter(Boolean)
    .join('\n');
}

function packageCalledBy({ passedOnFrom, through }: Entry): string | undefined {
  return passedOnFrom && (through ?? passedOnFrom);
}

function countLines(groups: readonly Entry[]): number {
  return new Set(groups.filter((group) => !isNotice(group)).map((group) => headlineParts(group).place)).size;
}

function describeUrgency(groups: readonly Entry[], { target, failed }: Audit): string {
  const urgent = countLines(groups.filter(({ code }) => stopsWorkingBy(code, target)));
  if (urgent > 0)
    return `${plural(urgent, 'line uses', 'lines use')} what is removed by Node ${target}. That is a forecast, and a use may have a fallback. To measure it: tswarn upgrade ${target} -- <command>`;
  const seen = `tswarn saw no use of an API that is removed by Node ${target}${failed ? ' so far' : ''}.`;
  return `${seen} Other changes can still break a project, so the real check is: tswarn upgrade ${target} -- <command>`;
}

/**
 * Returns the first lines of the detail, such as where a leak was created. A console call's detail is a stack, and is
 * skipped.
 */
function detailOf({ name, detail }: Entry): string[] {
  return detail === undefined || name.startsWith('Console')
    ? []
    : detail.trim().split('\n').slice(0, MAX_LINES_OF_DETAIL);
}

/** `url.parse() [DEP0169]: use new URL()`, or `moment@2.30.1: value provided is not …` */
export function describeOwnTask(group: Entry, shorten: Shorten): string {
  const row = deprecationOf(group.code);
  if (row === undefined) return describeMessage(group, shorten);
  return `${describeUse(group, shorten)}: ${adviceOf(row)}${row.codemod === undefined ? '' : `, or run npx codemod ${row.codemod}`}`;
}

/** Describes what a line does, without advice, for code that the user cannot edit. */
function describeUse(group: Entry, shorten: Shorten): string {
  const row = deprecationOf(group.code);
  return row ? `${group.api ?? row.api} [${row.code}]` : describeMessage(group, shorten, group.blame?.package);
}

function itemInPackage(
  groups: readonly [Entry, ...Entry[]],
  isBreaking: boolean,
  paint: Palette,
  shorten: Shorten,
): Item {
  const [first] = groups;
  const { blame, caller, via } = first;
  const file = locatePackage(blame?.filename ?? '')?.inner ?? blame?.filename;
  const others = groups.length > 1 ? ` and ${plural(groups.length - 1, 'more line')}` : '';
  return {
    label: `${file}:${blame?.lineno}${others}`,
    text: describeUse(first, shorten),
    notes: [],
    ending: [
      [caller && `(reached from ${lineLabel(caller)})`, paint.dim],
      [isBreaking && `Update or replace ${via?.[0] ?? blame?.package}.`],
    ],
  };
}

/**
 * Returns a group's message, prefixed with the emitting package unless that is `namedPackage`, which the heading shows.
 */
export function describeMessage(group: Entry, shorten: Shorten, namedPackage?: string): string {
  const { kind, text, emittingPackage } = headlineParts(group);
  const label =
    emittingPackage === ''
      ? kind
      : `${group.package === namedPackage ? '' : emittingPackage}${group.code === undefined ? '' : ` [${group.code}]`}`.trim();
  return `${label && `${label}: `}${shorten(text)}`;
}

/** `jsonwebtoken@9.0.2 > jws > jwa@1.4.1`: the dependency to update, down to the package with the line. */
export function chainOf(
  { blame, via = [blame?.package ?? ''], otherWays }: Pick<Entry, 'blame' | 'via' | 'otherWays'>,
  root: string,
): string {
  const host = locatePackage(resolve(root, blame?.filename ?? ''));
  const withVersion = (name: string, folder: string | undefined): string => {
    const version = folder && manifestIn(folder)?.version;
    return version ? `${name}@${version}` : name;
  };
  const labels = via.map((name, index) => {
    if (index < via.length - 1) return withVersion(name, index === 0 ? folderOfDependency(name, root) : undefined);
    // A package that is bundled into another is known only from a source map, and has no version.
    const isBundled = host !== undefined && host.name !== name;
    return isBundled ? `${name}, bundled in ${withVersion(host.name, host.folder)}` : withVersion(name, host?.folder);
  });
  return labels.join(' > ') + describeOtherChains(otherWays);
}
