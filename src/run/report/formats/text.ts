import { groupBy } from '../../../base/runtime/group-by.js';
import { type Palette, paletteFor } from '../../../base/text/colour.js';
import type { Line } from '../../../base/text/line.js';
import { plural } from '../../../base/text/plural.js';
import { printable } from '../../../base/text/printable.js';
import { fit, type Piece, terminalWidth, wrap } from '../../../base/text/wrap.js';
import { isNodeCode } from '../../../core/warning/kind.js';
import { blamedLineReader } from '../blamed-line.js';
import { type Entry, fileOfTitle } from '../entry.js';
import { messageKey } from '../identity.js';
import type { Remark } from '../judgement.js';
import type { Section } from './by-package.js';
import { foldTexts } from './fold.js';
import { describeOutlook, describeWay, headlineParts, totals } from './headline.js';

const TITLE = ' warnings summary ';
const BANNER_WIDTH = 80;
const MAX_NAMED_TESTS = 9;
const MAX_LINES_OF_MESSAGE = 5;
const MAX_LINES_OF_DETAIL = 12;
const MAX_ITEMS = 100;
/** A row keeps at least this much for the source, and puts its remarks on the next where they would not leave it. */
const MIN_SOURCE_WIDTH = 24;

export interface Look {
  readonly paint: Palette;
  readonly width: number;
  /** Whether to show every text, line and test, however many. */
  readonly isVerbose?: boolean;
}

export function lookFor(descriptor: 1 | 2, isVerbose = false): Look {
  return { paint: paletteFor(descriptor), width: terminalWidth(descriptor), isVerbose };
}

/** The summary that ends a run. It says each message once. Empty when there is nothing to list. */
export function formatSummary(sections: readonly Section[], root: string, look: Look): string {
  const all = sections.flatMap((section) => section.groups);
  if (all.length === 0) return '';
  const { paint, width } = look;
  const readLine = blamedLineReader(root);
  const blocks = sections.flatMap(({ title, groups }) => {
    const { listed, remarkAfter } = foldTexts(groups, look.isVerbose === true);
    return byMessage(listed).map((members, index) => {
      const [first] = members;
      const heading = title !== undefined && index === 0 ? [paint.bold(printable(`${title}: ${totals(groups)}`))] : [];
      const owners = title === undefined || look.isVerbose ? ownerLines(first, look) : [];
      const body =
        members.length > 1
          ? [...messageLines(first, false, 2, look), ...placeRows(members, readLine, 4, look)]
          : [
              ...owners.flatMap((line) => wrap([[line, paint.bold]], 0, 4, width)),
              ...groupLines(first, readLine(first.blame), 2, look),
            ];
      const remarks = remarkAfter(members).flatMap((remark) => wrap([[remark, paint.dim]], 2, 2, width));
      return [...heading, ...body, ...remarks].join('\n');
    });
  });
  const rule = '='.repeat((Math.min(BANNER_WIDTH, width) - TITLE.length) / 2);
  return `${paint.yellow(rule + TITLE + rule)}\n${blocks.join('\n\n')}\n\n${paint.yellow(totals(all))}\n`;
}

/** One group in full: its line and message, the source, and how the project comes to have it. */
export function groupLines(group: Entry, source: string | undefined, indent: number, look: Look): string[] {
  const { paint, width } = look;
  const way = describeWay(group);
  return [
    ...messageLines(
      group,
      true,
      indent,
      look,
      source ? [' '.repeat(indent + 2) + paint.dim(fit(source, width - indent - 2))] : [],
    ),
    ...(way ? wrap([[way, paint.dim]], indent + 2, 2, width) : []),
  ];
}

export function formatRemarks(remarks: readonly Remark[], { paint, width, isVerbose }: Look): string {
  const most = isVerbose ? Infinity : MAX_ITEMS;
  const inFull = ({ isFailure, text, items = [], advice }: Remark): string[] => [
    ...wrap([[`tswarn: ${text}`, isFailure ? paint.red : String]], 0, 2, width),
    ...items.slice(0, most).flatMap((item) => wrap([[item]], 2, 2, width)),
    ...(items.length > most ? [`  and ${items.length - most} more`] : []),
    // It may hold a command to copy, which a line break would spoil.
    ...(advice === undefined ? [] : [`  ${paint.dim(printable(advice))}`]),
  ];
  const lines = remarks.flatMap((remark) =>
    remark.isBrief && !isVerbose
      ? printable(`tswarn: ${remark.text} --verbose lists them. ${remark.advice}`)
      : inFull(remark),
  );
  return lines.map((line) => `${line}\n`).join('');
}

/** The groups that share a message and a raiser, in the order of their first lines. */
export function byMessage(groups: readonly Entry[]): [Entry, ...Entry[]][] {
  const messages = groupBy(groups, (group) => {
    // Behind one of Node's codes, the package is only where the line is.
    const raiser = isNodeCode(group.code) ? '' : group.package;
    return group.blame === undefined || group.folded ? group : `${messageKey(group)}\0${raiser}\0${group.detail}`;
  });
  return [...messages.values()];
}

/** A row for each line beneath a message, with the sources in a column. */
export function placeRows(
  groups: readonly Entry[],
  readLine: (line: Line | undefined) => string | undefined,
  indent: number,
  { paint, width, isVerbose }: Look,
): string[] {
  const listed = isVerbose ? groups : groups.slice(0, MAX_ITEMS);
  const places = listed.map((group) => printable(headlineParts(group).place));
  const column = Math.max(
    ...places.map(({ length }) => length).filter((length) => indent + length + MIN_SOURCE_WIDTH < width),
    0,
  );
  const rows = listed.flatMap((group, index) => {
    const place = places[index] as string;
    const remark = [describeTimes(group), describeOwners(group), describeWay(group)].filter(Boolean).join(', ');
    const room = width - indent - Math.max(column, place.length) - 2;
    const source = fit(readLine(group.blame) ?? '', room);
    const hasRoom = source.length + remark.length + 4 <= room;
    const start = `${' '.repeat(indent)}${paint.cyan(place)}${' '.repeat(Math.max(0, column - place.length))}`;
    const row = [
      start,
      room >= MIN_SOURCE_WIDTH && source && paint.dim(source),
      remark && hasRoom && printable(`(${remark})`),
    ];
    return [
      row.filter(Boolean).join('  ').trimEnd(),
      ...(remark && !hasRoom ? wrap([[remark, paint.dim]], indent + 2, 2, width) : []),
      ...(isVerbose && group.owners.length > 1 ? group.owners : []).flatMap(([title]) =>
        wrap([[title]], indent + 2, 2, width),
      ),
    ];
  });
  return groups.length > listed.length
    ? [...rows, `${' '.repeat(indent)}and ${groups.length - MAX_ITEMS} more lines`]
    : rows;
}

/** The first line of the message with what is known of it, then `between`, then the rest of the message and its detail. */
function messageLines(group: Entry, isAlone: boolean, indent: number, look: Look, between: string[] = []): string[] {
  const { paint, width } = look;
  const { place, kind, text, raiser } = headlineParts(group);
  const [first, ...rest] = text.split(/\r?\n/).filter((line) => line.trim() !== '');
  const isByNode = !isAlone && isNodeCode(group.code);
  const times = isAlone && describeTimes(group);
  const pieces: Piece[] = [
    [isAlone && place && `${place}:`, paint.cyan],
    [`${kind}:`, paint.yellow],
    [first],
    [raiser && !isByNode && `(raised by ${raiser})`, paint.dim],
    [times && `(${times})`, paint.dim],
  ];
  const quoted = (lines: string[], most: number): string[] =>
    [...lines.slice(0, most), ...(lines.length > most ? [`… ${plural(lines.length - most, 'more line')}`] : [])].map(
      (line) => `${' '.repeat(indent + 2)}${paint.dim('|')} ${fit(line.trimEnd(), width - indent - 4)}`,
    );
  const outlook = describeOutlook(group);
  const detail = group.detail?.trim().split(/\r?\n/) ?? [];
  return [
    ...wrap(pieces, indent, 4, width),
    ...quoted(rest, look.isVerbose ? Infinity : MAX_LINES_OF_MESSAGE - 1),
    ...between,
    ...(outlook ? wrap([[outlook]], indent + 2, 2, width) : []),
    ...quoted(detail, look.isVerbose ? Infinity : MAX_LINES_OF_DETAIL),
  ];
}

function describeTimes({ count, folded }: Entry): string {
  return count > 1 && !folded ? `${count} times` : '';
}

function describeOwners({ owners, blame }: Entry): string {
  const [[title] = [], ...others] = owners;
  if (title === undefined || title === blame?.filename) return '';
  return others.length === 0 ? `in ${title}` : `in ${owners.length} tests`;
}

function ownerLines({ owners }: Entry, { isVerbose }: Look): string[] {
  if (isVerbose || owners.length <= MAX_NAMED_TESTS) return owners.map(([title]) => title);
  const files = new Map<string, number>();
  for (const [title, count] of owners) {
    const file = fileOfTitle(title);
    files.set(file, (files.get(file) ?? 0) + count);
  }
  return [...files].map(([file, count]) => `${file}: ${plural(count, 'warning')}`);
}
