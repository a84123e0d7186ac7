import { groupBy } from '../../../base/runtime/group-by.js';
import { type Palette, paletteFor } from '../../../base/text/colour.js';
import { type Line, lineLabel } from '../../../base/text/line.js';
import { printable } from '../../../base/text/printable.js';
import { plural } from '../../../base/text/wording.js';
import { fit, type Piece, terminalWidth, wrap } from '../../../base/text/wrap.js';
import { isNodeCode } from '../../../core/warning/kind.js';
import { blamedLineReader } from '../blamed-line.js';
import { type Entry, fileOfTitle, type GateMessage, isNotice, totalCount } from '../entry.js';
import { messageKey } from '../identity.js';
import type { Section } from './by-package.js';
import { describeChain, describeOutlook, headlineParts, totals } from './headline.js';

const TITLE = ' warnings summary ';
const BANNER_WIDTH = 80;
const MAX_NAMED_TESTS = 9;
const MAX_LINES_OF_MESSAGE = 5;
const MAX_LINES_OF_DETAIL = 12;
const MAX_ITEMS = 100;
/** The minimum width for the source in a row. If the row's notes would leave less, they move to the next row. */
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

/** Formats the summary that ends a run, with each message listed once. Empty if there is nothing to list. */
export function formatSummary(sections: readonly Section[], root: string, look: Look): string {
  const all = sections.flatMap((section) => section.groups);
  if (all.length === 0) return '';
  const { paint, width } = look;
  const readLine = blamedLineReader(root);
  const blocks = sections.flatMap(({ title, groups }) => {
    const { listed, hiddenCountsAfter } = foldTexts(groups, look.isVerbose === true);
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
      const hiddenCounts = hiddenCountsAfter(members).flatMap((text) => wrap([[text, paint.dim]], 2, 2, width));
      return [...heading, ...body, ...hiddenCounts].join('\n');
    });
  });
  const rule = '='.repeat((Math.min(BANNER_WIDTH, width) - TITLE.length) / 2);
  return `${paint.yellow(rule + TITLE + rule)}\n${blocks.join('\n\n')}\n\n${paint.yellow(totals(all))}\n`;
}

/** Formats one group in full: its line and message, the source, and its dependency chain. */
export function groupLines(group: Entry, source: string | undefined, indent: number, look: Look): string[] {
  const { paint, width } = look;
  const dependencyChain = describeChain(group);
  return [
    ...messageLines(
      group,
      true,
      indent,
      look,
      source ? [' '.repeat(indent + 2) + paint.dim(fit(source, width - indent - 2))] : [],
    ),
    ...(dependencyChain ? wrap([[dependencyChain, paint.dim]], indent + 2, 2, width) : []),
  ];
}

export function formatGateMessages(gateMessages: readonly GateMessage[], { paint, width, isVerbose }: Look): string {
  const most = isVerbose ? Infinity : MAX_ITEMS;
  const inFull = ({ isFailure, text, items = [], advice }: GateMessage): string[] => [
    ...wrap([[`tswarn: ${text}`, isFailure ? paint.red : String]], 0, 2, width),
    ...items.slice(0, most).flatMap((item) => wrap([[item]], 2, 2, width)),
    ...(items.length > most ? [`  and ${items.length - most} more`] : []),
    // It may hold a command to copy, which a line break would spoil.
    ...(advice === undefined ? [] : [`  ${paint.dim(printable(advice))}`]),
  ];
  const lines = gateMessages.flatMap((message) =>
    message.isBrief && !isVerbose
      ? printable(`tswarn: ${message.text} --verbose lists them. ${message.advice}`)
      : inFull(message),
  );
  return lines.map((line) => `${line}\n`).join('');
}

/** Groups the entries that have the same message and emitting package, in order of first appearance. */
export function byMessage(groups: readonly Entry[]): [Entry, ...Entry[]][] {
  const messages = groupBy(groups, (group) => {
    // For Node's own codes the message is the same in every package, so they are listed together.
    const emittingPackage = isNodeCode(group.code) ? '' : group.package;
    return group.blame === undefined || group.folded
      ? group
      : `${messageKey(group)}\0${emittingPackage}\0${group.detail}`;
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
    const note = [describeTimes(group), describeOwners(group), describeChain(group)].filter(Boolean).join(', ');
    const room = width - indent - Math.max(column, place.length) - 2;
    const source = fit(readLine(group.blame) ?? '', room);
    const hasRoom = source.length + note.length + 4 <= room;
    const start = `${' '.repeat(indent)}${paint.cyan(place)}${' '.repeat(Math.max(0, column - place.length))}`;
    const row = [
      start,
      room >= MIN_SOURCE_WIDTH && source && paint.dim(source),
      note && hasRoom && printable(`(${note})`),
    ];
    return [
      row.filter(Boolean).join('  ').trimEnd(),
      ...(note && !hasRoom ? wrap([[note, paint.dim]], indent + 2, 2, width) : []),
      ...(isVerbose && group.owners.length > 1 ? group.owners : []).flatMap(([title]) =>
        wrap([[title]], indent + 2, 2, width),
      ),
    ];
  });
  return groups.length > listed.length
    ? [...rows, `${' '.repeat(indent)}and ${groups.length - MAX_ITEMS} more lines`]
    : rows;
}

/** Formats the first line of the message with its labels, then the rows in `between`, then the rest and the detail. */
function messageLines(group: Entry, isAlone: boolean, indent: number, look: Look, between: string[] = []): string[] {
  const { paint, width } = look;
  const { place, kind, text, emittingPackage } = headlineParts(group);
  const [first, ...rest] = text.split(/\r?\n/).filter((line) => line.trim() !== '');
  const isByNode = !isAlone && isNodeCode(group.code);
  const times = isAlone && describeTimes(group);
  const pieces: Piece[] = [
    [isAlone && place && `${place}:`, paint.cyan],
    [`${kind}:`, paint.yellow],
    [first],
    [emittingPackage && !isByNode && `(raised by ${emittingPackage})`, paint.dim],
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

const MAX_TEXTS_OF_LINE = 3;

export interface Folded {
  readonly listed: readonly Entry[];
  /** Returns the "and N more texts" lines to print after these groups. */
  hiddenCountsAfter(groups: readonly Entry[]): string[];
}

/** Keeps a few texts of each class from each line, so that one noisy line does not bury the others. */
export function foldTexts(groups: readonly Entry[], isVerbose: boolean): Folded {
  const byLine = groupBy(groups, ({ blame, name, code }) => [blame?.filename, blame?.lineno, name, code].join('\0'));
  const hidden = new Set<Entry>();
  const hiddenCounts = new Map<Entry | undefined, string>();
  for (const members of byLine.values()) {
    // Never hide notices or counts. Do not hide a single text either, since "and 1 more" would take as much room.
    const texts = members.filter((group) => !group.folded && !isNotice(group));
    const rest = texts.slice(MAX_TEXTS_OF_LINE);
    if (isVerbose || rest.length < 2) continue;
    for (const group of rest) hidden.add(group);
    const where = texts[0]?.blame === undefined ? 'like these' : `from ${lineLabel(texts[0].blame)}`;
    const text = `and ${rest.length} more texts ${where}, in ${plural(totalCount(rest), 'warning')}. --verbose lists them.`;
    hiddenCounts.set(texts[MAX_TEXTS_OF_LINE - 1], text);
  }
  return {
    listed: groups.filter((group) => !hidden.has(group)),
    hiddenCountsAfter: (members) => members.flatMap((group) => hiddenCounts.get(group) ?? []),
  };
}
