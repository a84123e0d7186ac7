import { resolve } from 'node:path';
import { fromRoot } from '../../packages/paths.js';
import { gitTopOf } from '../../packages/repository.js';
import { printable } from '../../text/printable.js';
import type { Entry } from '../entry.js';
import type { Judgement } from '../judgement.js';
import { describeOutlook, describeWay, headlineParts } from './headline.js';

/** Workflow commands that annotate each blamed line. What is new to a baseline is an error, the rest a warning. */
export function formatGithub(
  { groups, areNew, notices }: Judgement,
  incomplete: readonly string[],
  root: string,
): string {
  const lines = groups.map((group) => annotation(group, areNew ? 'error' : 'warning', root));
  const causes = incomplete.map((cause) => `::warning title=Incomplete run::${escapeData(cause)}\n`);
  return [...causes, ...lines, ...notices.map((notice) => annotation(notice, 'warning', root))].join('');
}

function annotation(group: Entry, level: string, root: string): string {
  const { kind, text, raiser } = headlineParts(group);
  const { blame, detail } = group;
  // GitHub wants paths from the top of the repository, of which the root may be a folder.
  const workspace = process.env.GITHUB_WORKSPACE;
  const base = gitTopOf(root) ?? (workspace && !fromRoot(root, workspace).startsWith('..') ? workspace : root);
  const place = blame && `file=${escapeProperty(fromRoot(resolve(root, blame.filename), base))},line=${blame.lineno},`;
  const message = `${text}${raiser && ` (raised by ${raiser})`}${[detail, describeOutlook(group), describeWay(group)].map((line) => (line ? `\n${line}` : '')).join('')}`;
  return `::${level} ${place ?? ''}title=${escapeProperty(kind)}::${escapeData(message)}\n`;
}

function escapeData(text: string): string {
  return text.replaceAll('%', '%25').split(/\r?\n/).map(printable).join('%0A');
}

function escapeProperty(text: string): string {
  return escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');
}
