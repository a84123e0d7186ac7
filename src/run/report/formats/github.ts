import { resolve } from 'node:path';
import { fromRoot } from '../../../base/packages/paths.js';
import { gitTopOf } from '../../../base/packages/repository.js';
import type { Line } from '../../../base/text/line.js';
import { printable } from '../../../base/text/printable.js';
import { fit } from '../../../base/text/wrap.js';
import type { Entry, Judgement, Report } from '../entry.js';
import { describeChain, describeOutlook, headlineParts } from './headline.js';
import { firstLineOf, type Outline } from './outline.js';

/** GitHub truncates longer messages. */
const MAX_MESSAGE_LENGTH = 4096;
const MAX_TITLE_LENGTH = 255;
const MIN_TEXT_LENGTH = 128;

/** Workflow commands that annotate each blamed line. */
export function outlineAsAnnotations(outline: Outline, root: string): string {
  const lines = outline.flatMap(({ title, level, note, items, output = [] }) => [
    ...(note || items.length === 0 ? [annotation(level, title, [note ?? title], undefined, root)] : []),
    ...items.map((item) => annotation(level, title, [firstLineOf(item), ...item.notes, ...output], item.blame, root)),
  ]);
  return lines.join('');
}

/** GitHub shows only ten annotations of each level, so what fails a gate is an error, and comes first. */
export function outlineOfJudgement({ groups, notices, gateMessages }: Judgement, { incomplete }: Report): Outline {
  const failures = gateMessages.filter(({ isFailure }) => isFailure);
  const failing = new Set(failures.flatMap((message) => message.groups ?? []));
  const withoutLines = failures.filter((message) => message.groups === undefined);
  const causes = withoutLines.some(({ items }) => items === incomplete) ? [] : incomplete;
  return [
    ...[...failing].map((group) => sectionOf(group, 'error')),
    ...withoutLines.map(({ text, items = [] }) => ({
      title: 'tswarn',
      level: 'error' as const,
      items: [{ text, notes: items }],
    })),
    ...causes.map((note) => ({ title: 'Incomplete run', level: 'warning' as const, note, items: [] })),
    ...[...groups.filter((group) => !failing.has(group)), ...notices].map((group) => sectionOf(group, 'warning')),
  ];
}

function sectionOf(group: Entry, level: 'error' | 'warning'): Outline[number] {
  const { kind, text, emittingPackage } = headlineParts(group);
  const notes = [group.detail ?? '', describeOutlook(group), describeChain(group)];
  return {
    title: kind,
    level,
    items: [{ blame: group.blame, text: `${text}${emittingPackage && ` (raised by ${emittingPackage})`}`, notes }],
  };
}

export function annotation(
  level: string,
  title: string,
  lines: readonly (string | undefined)[],
  blame: Line | undefined,
  root: string,
): string {
  // GitHub wants paths relative to the top of the repository, and the root may be a subdirectory.
  const workspace = process.env.GITHUB_WORKSPACE;
  const base = gitTopOf(root) ?? (workspace && !fromRoot(root, workspace).startsWith('..') ? workspace : root);
  const place = blame && `file=${escapeProperty(fromRoot(resolve(root, blame.filename), base))},line=${blame.lineno},`;
  return `::${level} ${place ?? ''}title=${escapeProperty(fit(title, MAX_TITLE_LENGTH))}::${escapeData(withinLimit(lines))}\n`;
}

/** Joins the texts within GitHub's limit. It shortens the longest first, since the short ones say what to do. */
function withinLimit(given: readonly (string | undefined)[]): string {
  const texts = given.flatMap((text) => (text ? text.split(/\r?\n/).map(printable).join('\n') : []));
  const join = (limit: number): string =>
    texts.map((text) => (text.length > limit ? `${text.slice(0, limit)}…` : text)).join('\n');
  let limit = MAX_MESSAGE_LENGTH;
  while (limit > MIN_TEXT_LENGTH && join(limit).length > MAX_MESSAGE_LENGTH) limit -= MIN_TEXT_LENGTH;
  return join(Math.max(limit, MIN_TEXT_LENGTH)).slice(0, MAX_MESSAGE_LENGTH);
}

function escapeData(text: string): string {
  return text.replaceAll('%', '%25').split(/\r?\n/).map(printable).join('%0A');
}

function escapeProperty(text: string): string {
  return escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');
}
