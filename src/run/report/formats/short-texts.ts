// Shortens messages to one row, for lists in which the line to change matters more than the full text.

import { groupBy } from '../../../base/runtime/group-by.js';
import type { Entry } from '../entry.js';

const MAX_LENGTH = 160;
const MAX_DIFFERENCE_LENGTH = 80;
const NEEDLESS_OPENING = /^(deprecation )?warning: +(?=\S)/i;
/** Matches a command that a message tells the user to run, up to the end of its line, its quotes or its sentence. */
export const COMMAND = /(?:^|[\s`'"])(?:npx|npm|yarn|pnpm) [\w@-][^\n`'"]{0,150}?(?:[`'"]|\.?$|\.(?= ))/m;

export type Shorten = (message: string) => string;

/**
 * Returns a function that shortens a message. It keeps any command, and the part that differs from similar messages.
 */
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
  // If the first line ends in a colon, include the next line too.
  const line = inOneRow(/^(?:.*:\s*\n\s*)?.*/.exec(message)?.[0] ?? '');
  return line.length <= MAX_LENGTH ? line : line.slice(0, line.lastIndexOf('. ', MAX_LENGTH) + 1 || MAX_LENGTH);
}

function inOneRow(text: string): string {
  return text
    .trim()
    .replace(NEEDLESS_OPENING, '')
    .replace(/\s+/g, (space) => (space.includes('\n') ? ' ' : space));
}

function commonLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}
