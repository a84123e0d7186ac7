// Titled lists of lines to look at, in text, in Markdown and as annotations.

import { groupBy } from '../../../base/runtime/group-by.js';
import type { Line } from '../../../base/text/line.js';
import { fit, wrap } from '../../../base/text/wrap.js';
import { annotation } from './github.js';
import { cutToBytes, escapeText } from './markdown.js';
import type { Look } from './text.js';

export type Outline = readonly {
  readonly title: string;
  readonly level: 'error' | 'warning' | 'notice';
  readonly remark?: string | undefined;
  readonly items: readonly Item[];
  /** Lines of a command's output, with a sentence that says which. */
  readonly outputTitle?: string;
  readonly output?: readonly string[] | undefined;
}[];

export interface Item {
  /** Items with the same one are listed together beneath it. */
  readonly heading?: string;
  readonly blame?: Line | undefined;
  /** What the item is about, such as its line. */
  readonly label: string | undefined;
  readonly text: string;
  readonly notes: readonly string[];
}

const MAX_ITEMS = 100;
const MAX_MARKDOWN_BYTES = 250_000;

export function outlineAsText(outline: Outline, { paint, width, isVerbose }: Look): string {
  const sections = outline.map(({ title, level, remark, items, outputTitle, output = [] }) => {
    const listed = isVerbose ? items : items.slice(0, MAX_ITEMS);
    const rows = [...groupBy(listed, (item) => item.heading ?? item).values()].flatMap((same) => {
      const [{ heading }] = same;
      const indent = heading === undefined ? 2 : 4;
      return [
        // It may be a command to copy, which a line break would spoil.
        ...(heading === undefined ? [] : wrap([[heading, paint.bold]], 2, 4, Infinity)),
        ...same.flatMap(({ label, text, notes }) => [
          ...wrap([[label && `${label}:`, paint.cyan], [text]], indent, 4, width),
          ...notes.flatMap((note) => wrap([[note]], indent + 2, 2, width)),
        ]),
      ];
    });
    return [
      ...wrap([[title, { error: paint.red, warning: paint.yellow, notice: paint.bold }[level]]], 0, 2, width),
      ...(remark ? wrap([[remark]], 2, 2, width) : []),
      ...rows,
      ...(items.length > listed.length ? [`  and ${items.length - listed.length} more. --verbose lists them.`] : []),
      ...(output.length > 0 ? [`  ${outputTitle}`] : []),
      ...output.map((line) => `    ${paint.dim('|')} ${fit(line, width - 6)}`),
    ];
  });
  return sections.map((lines) => `${lines.join('\n')}\n`).join('\n');
}

export function outlineAsMarkdown(outline: Outline): string {
  const blocks = outline.flatMap(({ title, remark, items, outputTitle, output = [] }) => [
    `## ${escapeText(title)}`,
    remark && escapeText(remark),
    items
      .flatMap((item) => [`- ${escapeText(firstLineOf(item))}`, ...item.notes.map((note) => `  - ${escapeText(note)}`)])
      .join('\n'),
    output.length > 0 && outputTitle,
    output.map((line) => `> ${escapeText(line)}\n>`).join('\n'),
  ]);
  return blocks
    .filter(Boolean)
    .map((block) => `${cutToBytes(block as string, MAX_MARKDOWN_BYTES / outline.length)}\n\n`)
    .join('');
}

export function outlineAsAnnotations(outline: Outline, root: string): string {
  const lines = outline.flatMap(({ title, level, remark, items, output = [] }) => [
    ...(remark || items.length === 0 ? [annotation(level, title, [remark ?? title], undefined, root)] : []),
    ...items.map((item) => annotation(level, title, [firstLineOf(item), ...item.notes, ...output], item.blame, root)),
  ]);
  return lines.join('');
}

function firstLineOf({ heading, label, text }: Item): string {
  const about = [heading, label].filter(Boolean).join(', ');
  return about ? `${about}: ${text}` : text;
}
