// Titled lists of things to look at. This file prints them as text, and markdown.ts and github.ts in their formats.

import { groupBy } from '../../../base/runtime/group-by.js';
import type { Line } from '../../../base/text/line.js';
import { fit, type Piece, wrap } from '../../../base/text/wrap.js';
import type { Look } from './text.js';

export type Outline = readonly {
  readonly title: string;
  readonly level: 'error' | 'warning' | 'notice';
  readonly note?: string | undefined;
  readonly items: readonly Item[];
  /** Set if the text format lists every item, also without `--verbose`. */
  readonly isListedInFull?: boolean;
  /** Lines of a command's output, with a sentence that says which. */
  readonly outputTitle?: string;
  readonly output?: readonly string[] | undefined;
}[];

export interface Item {
  /** Items with the same one are listed together beneath it. */
  readonly heading?: string;
  /** Set if the heading is a command to copy, which a line break would spoil. */
  readonly isCommand?: boolean;
  readonly blame?: Line | undefined;
  /** What the item is about, such as its line. */
  readonly label?: string | undefined;
  readonly text: string;
  readonly notes: readonly string[];
  /** Only in the text format: what follows the text on its line, and finished rows to print beneath it. */
  readonly ending?: readonly Piece[];
  readonly rows?: readonly string[];
}

const MAX_ITEMS = 100;

export function outlineAsText(outline: Outline, { paint, width, isVerbose }: Look): string {
  const sections = outline.map(({ title, level, note, items, isListedInFull, outputTitle, output = [] }) => {
    const listed = isVerbose || isListedInFull ? items : items.slice(0, MAX_ITEMS);
    const lines = [...groupBy(listed, (item) => item.heading ?? item).values()].flatMap((same) => {
      const [{ heading, isCommand }] = same;
      const indent = heading === undefined ? 2 : 4;
      return [
        ...(heading === undefined ? [] : wrap([[heading, paint.bold]], 2, 4, isCommand ? Infinity : width)),
        ...same.flatMap(({ label, text, notes, ending = [], rows = [] }) => [
          ...wrap([[label && `${label}:`, paint.cyan], [text], ...ending], indent, 4, width),
          ...rows,
          ...notes.flatMap((note) => wrap([[note]], indent + 2, 2, width)),
        ]),
      ];
    });
    return [
      ...wrap([[title, { error: paint.red, warning: paint.yellow, notice: paint.bold }[level]]], 0, 2, width),
      ...(note ? wrap([[note]], 2, 2, width) : []),
      ...lines,
      ...(items.length > listed.length ? [`  and ${items.length - listed.length} more. --verbose lists them.`] : []),
      ...(output.length > 0 ? [`  ${outputTitle}`] : []),
      ...output.map((line) => `    ${paint.dim('|')} ${fit(line, width - 6)}`),
    ];
  });
  return sections.map((lines) => `${lines.join('\n')}\n`).join('\n');
}

/** Returns an item's text prefixed with its heading and label, for formats without nesting. */
export function firstLineOf({ heading, label, text }: Item): string {
  const about = [heading, label].filter(Boolean).join(', ');
  return about ? `${about}: ${text}` : text;
}
