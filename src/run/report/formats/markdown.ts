import { printable } from '../../../base/text/printable.js';
import type { Entry, GateMessage, Report } from '../entry.js';
import type { Section } from './by-package.js';
import { describeChain, describeOutlook, headlineParts, totals } from './headline.js';
import { firstLineOf, type Outline } from './outline.js';

const MAX_ROWS = 500;
const MAX_VERDICT_BYTES = 200_000;
const MAX_OUTLINE_BYTES = 250_000;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** Formats a report in about `room` bytes at most. The gate messages have priority, and the tables get the rest. */
export function formatMarkdown(
  sections: readonly Section[],
  gateMessages: readonly GateMessage[],
  report: Report,
  room: number,
): string {
  const all = sections.flatMap((section) => section.groups);
  const tables = sections
    .filter(({ groups }) => groups.length > 0)
    .map(
      ({ title, groups }) =>
        `${title === undefined ? '' : `### ${escapeText(title)}\n\n${totals(groups)}.\n\n`}${table(groups)}`,
    );
  const verdicts = gateMessages.map(({ isFailure, text, items = [] }) =>
    [
      `${isFailure ? '**Failed:** ' : ''}${escapeText(text)}`,
      ...items.slice(0, MAX_ROWS).map((item) => `- ${escapeText(item)}`),
    ].join('\n'),
  );
  const total = all.length === 0 ? describeEmptyList(report) : `${totals(all)}.`;
  const said = verdicts.map((verdict) => cutToBytes(verdict, MAX_VERDICT_BYTES / verdicts.length)).join('\n\n');
  const listed = cutToBytes(tables.join('\n\n'), room - Buffer.byteLength(said));
  return `${['## Warnings summary', total, listed, said].filter(Boolean).join('\n\n')}\n`;
}

export function outlineAsMarkdown(outline: Outline): string {
  const blocks = outline.flatMap(({ title, note, items, outputTitle, output = [] }) => [
    `## ${escapeText(title)}`,
    note && escapeText(note),
    items
      .flatMap((item) => [`- ${escapeText(firstLineOf(item))}`, ...item.notes.map((note) => `  - ${escapeText(note)}`)])
      .join('\n'),
    output.length > 0 && outputTitle,
    output.map((line) => `> ${escapeText(line)}\n>`).join('\n'),
  ]);
  return blocks
    .filter(Boolean)
    .map((block) => `${cutToBytes(block as string, MAX_OUTLINE_BYTES / outline.length)}\n\n`)
    .join('');
}

function describeEmptyList({ entries, failures, incomplete }: Report): string {
  if (incomplete.length > 0) return 'This run is incomplete, and the part that was seen has nothing to list.';
  return entries.length + failures.length === 0
    ? 'No warnings.'
    : 'Warnings occurred, but none needs listing: rules or the baseline account for all of them.';
}

/** Cuts a text to a size, at the end of a line. */
function cutToBytes(text: string, limit: number): string {
  const bytes = Buffer.from(text);
  if (bytes.length <= limit) return text;
  const kept = bytes.subarray(0, Math.max(0, bytes.lastIndexOf('\n', limit))).toString();
  return `${kept}\n\nAnd more, which would not fit. The JSON report has it all.`;
}

function table(groups: readonly Entry[]): string {
  const rows = groups.slice(0, MAX_ROWS).map((group) => {
    const { place, kind, text, emittingPackage } = headlineParts(group);
    const dependencyChain = describeChain(group);
    return `| ${[dependencyChain ? `${place} (${dependencyChain})` : place, kind, `${text} ${describeOutlook(group)}`.trim(), emittingPackage].map(escapeText).join(' | ')} | ${group.count} |`;
  });
  const rest = groups.length > MAX_ROWS ? ['', `And ${groups.length - MAX_ROWS} more.`] : [];
  return [
    '| Line to change | Warning | Message | Raised by | Count |',
    '| --- | --- | --- | --- | ---: |',
    ...rows,
    ...rest,
  ].join('\n');
}

export function escapeText(text: string): string {
  return printable(text)
    .replace(/[&<>]/g, (character) => ENTITIES[character] ?? character)
    .replace(/[\\`*[\]|~$]|(?<![a-zA-Z\d])_|_(?![a-zA-Z\d])|^[#+-]/g, '\\$&');
}
