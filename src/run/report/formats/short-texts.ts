// A message in one row, where the line to change matters more than the whole text.

import { groupBy } from '../../../base/runtime/group-by.js';
import type { Entry } from '../entry.js';

const MAX_LENGTH = 160;
const MAX_DIFFERENCE_LENGTH = 80;
const NEEDLESS_OPENING = /^(deprecation )?warning: +(?=\S)/i;
/** A command that a text asks for, up to the end of its line, its quotes or its sentence. */
export const COMMAND = /(?:^|[\s`'"])(?:npx|npm|yarn|pnpm) [\w@-][^\n`'"]{0,150}?(?:[`'"]|\.?$|\.(?= ))/m;

export type Shorten = (message: string) => string;

/** No text is cut before the command that it asks for, or before what tells it from another of these groups. */
export function shortTexts(groups: readonly Entry[]): Shorten {
  const alike = groupBy([...new Set(groups.map(({ message = '' }) => message.trim()))], startOf);
  return (message) => {
    const start = startOf(message.trim());
    const text = inOneRow(message);
    const others = (alike.get(start) ?? []).map(inOneRow).filter((other) => other !== text);
    const common = Math.max(0, ...others.slice(0, 100).map((other) => commonLength(text, other)));
    const from = Math.max(start.length, text.lastIndexOf(' ', common) + 1);
    const difference = others.length > 0 ? text.slice(from, Math.max(from, common) + MAX_DIFFERENCE_LENGTH) : '';
    const end = difference === '' ? start.length : from + difference.length;
    return `${start}${difference && from > start.length ? ' … ' : ''}${difference}${end < text.length ? ' …' : ''}`;
  };
}

function startOf(message: string): string {
  const command = COMMAND.exec(message);
  if (command !== null) return inOneRow(message.slice(0, command.index + command[0].length));
  // A line that ends in a colon only announces the next.
  const line = inOneRow(/^(?:.*:\s*\n\s*)?.*/.exec(message)?.[0] ?? '');
  return line.length <= MAX_LENGTH ? line : line.slice(0, line.lastIndexOf('. ', MAX_LENGTH) + 1 || MAX_LENGTH);
}

function inOneRow(text: string): string {
  return text
    .trim()
    .replace(NEEDLESS_OPENING, '')
    .replace(/\s*\n\s*/g, ' ');
}

function commonLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}
