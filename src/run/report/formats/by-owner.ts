// The audit: a list of things to do, sorted by who must act.

import { resolve } from 'node:path';
import { adviceOf, deprecationOf, outlookOf, stopsWorkingBy } from '../../../base/deprecations/look-up.js';
import { folderOfDependency } from '../../../base/packages/dependencies.js';
import { manifestIn } from '../../../base/packages/manifest.js';
import { locatePackage } from '../../../base/packages/paths.js';
import { groupBy } from '../../../base/runtime/group-by.js';
import type { Palette } from '../../../base/text/colour.js';
import { lineLabel } from '../../../base/text/line.js';
import { plural } from '../../../base/text/plural.js';
import { type Piece, wrap } from '../../../base/text/wrap.js';
import { blamedLineReader } from '../blamed-line.js';
import { compareText, type Entry, isNotice } from '../entry.js';
import type { Section } from './by-package.js';
import { foldTexts } from './fold.js';
import { describeOtherWays, headlineParts } from './headline.js';
import type { Shorten } from './short-texts.js';
import { shortTexts } from './short-texts.js';
import { byMessage, type Look, placeRows } from './text.js';
import { isToolsOwnBusiness } from './tool-lines.js';

const MAX_LINES_OF_DETAIL = 4;

export interface Audit {
  readonly root: string;
  /** The major version of Node that was looked ahead to. */
  readonly target: number;
  /** Unknown for merged reports. */
  readonly processes?: number;
  /** Whether the run failed, so that an empty list proves nothing. */
  readonly failed: boolean;
}

/** What stops working comes first, soonest first. Then the project's own lines, then its dependencies'. */
export function byOwner(groups: readonly Entry[], target: number): (Required<Section> & { isBreaking: boolean })[] {
  const titleOf = (group: Entry): string => {
    if (isNotice(group)) return "tswarn's own notices";
    if (group.blame === undefined) return 'No line is known';
    return group.blame.package === undefined
      ? 'Your code'
      : group.ofTool
        ? 'The tools that ran it'
        : 'Your dependencies';
  };
  const endOf = ({ code }: Entry): number | undefined =>
    stopsWorkingBy(code, target) ? outlookOf(code).removedIn : undefined;
  const majors = [...new Set(groups.flatMap((group) => endOf(group) ?? []))].sort((a, b) => a - b);
  return [
    ...majors.map((major) => ({
      title: `Stops working in Node ${major}`,
      groups: groups.filter((group) => endOf(group) === major),
      isBreaking: true,
    })),
    ...['Your code', 'Your dependencies', 'The tools that ran it', 'No line is known', "tswarn's own notices"].map(
      (title) => ({
        title,
        groups: groups.filter((group) => endOf(group) === undefined && titleOf(group) === title),
        isBreaking: false,
      }),
    ),
  ].filter((section) => section.groups.length > 0);
}

export function formatByOwner(found: readonly Entry[], audit: Audit, look: Look): string {
  const { root, target, processes, failed } = audit;
  const { paint, width } = look;
  const groups = look.isVerbose ? found : found.filter((group) => !isToolsOwnBusiness(group, target));
  const readLine = blamedLineReader(root);
  const shorten = shortTexts(groups);
  const blocks = byOwner(groups, target).map(({ title, groups: all, isBreaking }) => {
    const { listed: members, remarkAfter } = foldTexts(all, look.isVerbose === true);
    const remarks = (same: [Entry, ...Entry[]]): string[] =>
      [...detailOf(same[0]), ...remarkAfter(same)].flatMap((text) => wrap([[text, paint.dim]], 4, 2, width));
    const own = byMessage(members.filter(({ blame }) => blame?.package === undefined)).flatMap((same) => [
      ...wrap([[describeOwnTask(same[0], shorten)]], 2, 4, width),
      ...placeRows(
        same
          .filter(({ blame }) => blame !== undefined)
          .map((group) => ({ ...group, count: 1, owners: look.isVerbose ? group.owners : [] })),
        readLine,
        4,
        look,
      ),
      ...remarks(same),
    ]);
    const inPackages = members.filter(({ blame }) => blame?.package !== undefined);
    const ways = [...groupBy(inPackages, (group) => wayOf(group, root))].sort(([a], [b]) => compareText(a, b));
    const theirs = ways.flatMap(([way, same]) => [
      ...wrap([[way, paint.bold]], 2, 4, width),
      ...byMessage(same).flatMap((each) => [
        ...(look.isVerbose ? each.map((group): [Entry] => [group]) : [each]).flatMap((some) =>
          wrap(describeTheirLines(some, isBreaking, paint, shorten), 4, 4, width),
        ),
        ...remarks(each),
      ]),
    ]);
    return [(isBreaking ? paint.red : paint.yellow)(title), ...own, ...theirs].join('\n');
  });
  const lines = countLines(groups);
  const hidden = countLines(found) - lines;
  const tools = `Left out: ${plural(hidden, 'line')} of the package manager and the tools that ran it. --verbose lists ${hidden === 1 ? 'it' : 'them'}.`;
  const from = processes === undefined ? '' : `, from ${plural(processes, 'process', 'processes')}`;
  const count = `${lines === 0 && !failed ? 'Nothing' : plural(lines, 'line')} to look at${from}.`;
  const ending = `${count} ${failed ? 'The run failed or is incomplete, so there may be more.' : 'Only code that ran was seen.'}`;
  const paragraph = (...pieces: Piece[]): string => pieces.flatMap((piece) => wrap([piece], 0, 0, width)).join('\n');
  const last = hidden > 0 ? paragraph([tools, paint.dim], [ending]) : paragraph([ending]);
  return `${[paragraph([describeUrgency(groups, audit)]), ...blocks, last].join('\n\n')}\n`;
}

function countLines(groups: readonly Entry[]): number {
  return new Set(groups.filter((group) => !isNotice(group)).map((group) => headlineParts(group).place)).size;
}

function describeUrgency(groups: readonly Entry[], { target, failed }: Audit): string {
  const urgent = countLines(groups.filter(({ code }) => stopsWorkingBy(code, target)));
  if (urgent > 0)
    return `${plural(urgent, 'line uses', 'lines use')} what is removed by Node ${target}. That is a forecast, and a use may have a fallback. To measure it: tswarn upgrade ${target} -- <command>`;
  return `${failed ? 'Nothing urgent so far' : 'Nothing is urgent'}: tswarn saw no use of what is removed by Node ${target}.`;
}

/** The start of a detail, such as where a leak was made. That of a console call is a stack, which the line stands for. */
function detailOf({ name, detail }: Entry): string[] {
  return detail === undefined || name.startsWith('Console')
    ? []
    : detail.trim().split('\n').slice(0, MAX_LINES_OF_DETAIL);
}

/** `url.parse() [DEP0169]: use new URL()`, or `moment@2.30.1: value provided is not …` */
export function describeOwnTask(group: Entry, shorten: Shorten): string {
  const row = deprecationOf(group.code);
  if (row === undefined) return describeMessage(group, shorten);
  return `${row.api} [${row.code}]: ${adviceOf(row)}${row.codemod === undefined ? '' : `, or run npx codemod ${row.codemod}`}`;
}

function describeTheirLines(
  groups: readonly [Entry, ...Entry[]],
  isBreaking: boolean,
  paint: Palette,
  shorten: Shorten,
): Piece[] {
  const [first] = groups;
  const { blame, caller, via, code } = first;
  const row = deprecationOf(code);
  const file = locatePackage(blame?.filename ?? '')?.inner ?? blame?.filename;
  const others = groups.length > 1 ? ` and ${plural(groups.length - 1, 'more line')}` : '';
  const what = row === undefined ? describeMessage(first, shorten, blame?.package) : `${row.api} [${code}]`;
  return [
    [`${file}:${blame?.lineno}${others}:`, paint.cyan],
    [what],
    [caller && `(reached from ${lineLabel(caller)})`, paint.dim],
    [isBreaking && `Update or replace ${via?.[0] ?? blame?.package}.`],
  ];
}

/** A group's message with its raiser in front, unless that is `namedPackage`, which the heading has named. */
export function describeMessage(group: Entry, shorten: Shorten, namedPackage?: string): string {
  const { kind, text, raiser } = headlineParts(group);
  const label =
    raiser === ''
      ? kind
      : `${group.package === namedPackage ? '' : raiser}${group.code === undefined ? '' : ` [${group.code}]`}`.trim();
  return `${label && `${label}: `}${shorten(text)}`;
}

/** `jsonwebtoken@9.0.2 > jws > jwa@1.4.1`: the dependency to update, down to the package with the line. */
export function wayOf(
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
    // Only a source map tells of a package that is bundled into another, and it has no version.
    const isBundled = host !== undefined && host.name !== name;
    return isBundled ? `${name}, bundled in ${withVersion(host.name, host.folder)}` : withVersion(name, host?.folder);
  });
  return labels.join(' > ') + describeOtherWays(otherWays);
}
