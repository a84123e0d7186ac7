import type { Palette } from '../../text/colour.js';
import { plural } from '../../text/plural.js';
import { printable } from '../../text/printable.js';
import { blamedLineReader } from '../blamed-line.js';
import { type Entry, fileOfTitle } from '../entry.js';
import type { Finding } from '../judgement.js';
import type { Section } from './by-package.js';
import { headlineParts, totals } from './headline.js';

const BANNER = `${'='.repeat(31)} warnings summary ${'='.repeat(31)}`;
const MAX_NAMED_TESTS = 9;
const MAX_ITEMS = 100;

/** The summary that ends a run. Empty when there is nothing to list. */
export function formatSummary(sections: readonly Section[], root: string, paint: Palette): string {
  const all = sections.flatMap((section) => section.groups);
  if (all.length === 0) return '';
  const readLine = blamedLineReader(root);
  const blocks = sections.flatMap(({ title, groups }) =>
    groups.map((group, index) => {
      const heading = title !== undefined && index === 0 ? [paint.bold(printable(`${title}: ${totals(groups)}`))] : [];
      const owners = title === undefined ? ownerLines(group).map((line) => paint.bold(printable(line))) : [];
      const body = groupLines(group, readLine(group.blame), paint, owners.length === 0);
      return [...heading, ...owners, ...body.map((line) => `  ${line}`)].join('\n');
    }),
  );
  return `${paint.yellow(BANNER)}\n${blocks.join('\n\n')}\n\n${paint.yellow(totals(all))}\n`;
}

/** The headline, the source line and the detail of one group. */
export function groupLines(group: Entry, source: string | undefined, paint: Palette, showsCount = false): string[] {
  const { place, kind, text, raiser } = headlineParts(group);
  const remarks = [
    raiser && `(raised by ${raiser})`,
    showsCount && !group.folded && group.count > 1 && `(${group.count} times)`,
  ];
  const first = [
    place && `${paint.cyan(printable(place))}:`,
    `${paint.yellow(printable(kind))}:`,
    printable(text),
    ...remarks.map((remark) => remark && paint.dim(printable(remark))),
  ];
  const detail = group.detail?.trim().split(/\r?\n/) ?? [];
  return [
    first.filter(Boolean).join(' '),
    ...(source ? [`  ${paint.dim(printable(source))}`] : []),
    ...detail.map((line) => `  ${paint.dim('|')} ${printable(line)}`),
  ];
}

export function formatFindings(findings: readonly Finding[], paint: Palette): string {
  const lines = findings.flatMap(({ isFailure, text, items = [], advice }) => [
    (isFailure ? paint.red : String)(printable(`tswarn: ${text}`)),
    ...items.slice(0, MAX_ITEMS).map((item) => `  ${printable(item)}`),
    ...(items.length > MAX_ITEMS ? [`  and ${items.length - MAX_ITEMS} more`] : []),
    ...(advice === undefined ? [] : [`  ${paint.dim(printable(advice))}`]),
  ]);
  return lines.map((line) => `${line}\n`).join('');
}

function ownerLines({ owners }: Entry): string[] {
  if (owners.length <= MAX_NAMED_TESTS) return owners.map(([title]) => title);
  const files = new Map<string, number>();
  for (const [title, count] of owners) {
    const file = fileOfTitle(title);
    files.set(file, (files.get(file) ?? 0) + count);
  }
  return [...files].map(([file, count]) => `${file}: ${plural(count, 'warning')}`);
}
