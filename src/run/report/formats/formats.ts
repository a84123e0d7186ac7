import type { Judgement, Report } from '../entry.js';
import { serializeReport } from '../files/report-file.js';
import { formatByOwner } from './by-owner.js';
import type { Section } from './by-package.js';
import { outlineOfChecklist } from './checklist.js';
import { outlineAsAnnotations, outlineOfJudgement } from './github.js';
import { formatMarkdown, outlineAsMarkdown } from './markdown.js';
import { type Outline, outlineAsText } from './outline.js';
import { formatSummary, lookFor } from './text.js';
import { outlineOfUpdates } from './updates.js';
import { outlineOfUpgrade } from './upgrade.js';

/** GitHub drops a job summary over 1 MiB. This leaves some room for the step's other output. */
const MAX_MARKDOWN_BYTES = 900_000;

/** A report with the result of its gates, ready to print. */
export interface Printout {
  readonly report: Report;
  readonly judgement: Judgement;
  /** The groups and notices to list, divided as the user asked. */
  readonly sections: readonly Section[];
  readonly root: string;
  readonly isVerbose: boolean;
  /** Set if the sections are those of an audit: the target major version of Node. */
  readonly auditFor: number | undefined;
}

/** The values of `tswarn report --format`. */
export const FORMATS = {
  text(printout) {
    const { report, sections, root, auditFor: target, isVerbose } = printout;
    const look = lookFor(1, isVerbose);
    const groups = sections.flatMap((section) => section.groups);
    const list =
      target === undefined
        ? formatSummary(sections, root, look)
        : formatByOwner(groups, { ...report, root, target }, look);
    return [list, outlineAsText([...outlineOf(printout), ...footerOf(printout)], look)].filter(Boolean).join('\n');
  },
  json: ({ report }) => serializeReport(report),
  github(printout) {
    const { judgement, report, root } = printout;
    const upgrade = outlineOf(printout);
    const outline = [
      ...upgrade.filter(({ level }) => level === 'error'),
      ...outlineOfJudgement(judgement, report),
      ...upgrade.filter(({ level }) => level !== 'error'),
      ...footerOf(printout),
    ];
    return outlineAsAnnotations(outline, root);
  },
  markdown(printout) {
    const [first, last] = [outlineOf(printout), footerOf(printout)].map(outlineAsMarkdown) as [string, string];
    const { sections, judgement, report } = printout;
    const room = MAX_MARKDOWN_BYTES - Buffer.byteLength(first + last);
    return `${first}${formatMarkdown(sections, judgement.gateMessages, report, room)}${last && `\n${last}`}`;
  },
} satisfies Record<string, (printout: Printout) => string>;

function outlineOf({ report, root, isVerbose }: Printout): Outline {
  return [...outlineOfUpgrade(report, root, isVerbose), ...outlineOfUpdates(report, isVerbose)];
}

function footerOf({ report, root, isVerbose }: Printout): Outline {
  return outlineOfChecklist(report, root, isVerbose);
}
