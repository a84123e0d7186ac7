import { resolve } from 'node:path';
import { fromRoot } from '../../../base/packages/paths.js';
import { gitTopOf } from '../../../base/packages/repository.js';
import type { Line } from '../../../base/text/line.js';
import { printable } from '../../../base/text/printable.js';
import { fit } from '../../../base/text/wrap.js';
import type { Entry, Report } from '../entry.js';
import type { Judgement } from '../judgement.js';
import { describeOutlook, describeWay, headlineParts } from './headline.js';

/** GitHub cuts a message there. */
const MAX_MESSAGE_LENGTH = 4096;
const MAX_TITLE_LENGTH = 255;
const MIN_TEXT_LENGTH = 128;

/** Workflow commands that annotate each blamed line. GitHub shows only ten of each level, so what fails a gate is an error, and comes first. */
export function formatGithub({ groups, notices, remarks }: Judgement, { incomplete }: Report, root: string): string {
  const failures = remarks.filter(({ isFailure }) => isFailure);
  const failing = new Set(failures.flatMap((remark) => remark.groups ?? []));
  const withoutLines = failures.filter((remark) => remark.groups === undefined);
  const causes = withoutLines.some(({ items }) => items === incomplete) ? [] : incomplete;
  return [
    ...[...failing].map((group) => annotateGroup(group, 'error', root)),
    ...withoutLines.map(({ text, items = [] }) => annotation('error', 'tswarn', [text, ...items], undefined, root)),
    ...causes.map((cause) => annotation('warning', 'Incomplete run', [cause], undefined, root)),
    ...[...groups.filter((group) => !failing.has(group)), ...notices].map((group) =>
      annotateGroup(group, 'warning', root),
    ),
  ].join('');
}

function annotateGroup(group: Entry, level: string, root: string): string {
  const { kind, text, raiser } = headlineParts(group);
  const lines = [
    `${text}${raiser && ` (raised by ${raiser})`}`,
    group.detail,
    describeOutlook(group),
    describeWay(group),
  ];
  return annotation(level, kind, lines, group.blame, root);
}

export function annotation(
  level: string,
  title: string,
  lines: readonly (string | undefined)[],
  blame: Line | undefined,
  root: string,
): string {
  // GitHub wants paths from the top of the repository, of which the root may be a folder.
  const workspace = process.env.GITHUB_WORKSPACE;
  const base = gitTopOf(root) ?? (workspace && !fromRoot(root, workspace).startsWith('..') ? workspace : root);
  const place = blame && `file=${escapeProperty(fromRoot(resolve(root, blame.filename), base))},line=${blame.lineno},`;
  return `::${level} ${place ?? ''}title=${escapeProperty(fit(title, MAX_TITLE_LENGTH))}::${escapeData(withinLimit(lines))}\n`;
}

/** The longest text is cut first, since the short ones say what to do. Of too many, the last go. */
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
