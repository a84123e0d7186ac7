import type { Report } from '../entry.js';
import { serializeReport } from '../files/report-file.js';
import type { Judgement } from '../judgement.js';
import { formatByOwner } from './by-owner.js';
import type { Section } from './by-package.js';
import { formatGithub } from './github.js';
import { formatMarkdown } from './markdown.js';
import { type Outline, outlineAsAnnotations, outlineAsMarkdown, outlineAsText } from './outline.js';
import { formatSummary, lookFor } from './text.js';
import { outlineOfUpdates } from './updates.js';
import { outlineOfAfterUpdates, outlineOfUpgrade } from './upgrade.js';

/** GitHub drops a job summary of over 1 MiB, of which the step's other output needs a share. */
const MAX_MARKDOWN_BYTES = 900_000;

/** A judged report, ready to print. */
export interface Printout {
  readonly report: Report;
  readonly judgement: Judgement;
  /** The groups and notices to list, divided as the user asked. */
  readonly sections: readonly Section[];
  readonly root: string;
  readonly isVerbose: boolean;
  /** Set when the sections are by owner: the major version of Node that they look ahead to. */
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
        : formatByOwner(groups, { root, target, failed: report.failed }, look);
    return [list, outlineAsText([...outlineOf(printout), ...lastWordOf(printout)], look)].filter(Boolean).join('\n');
  },
  json: ({ report }) => serializeReport(report),
  github(printout) {
    const { judgement, report, root } = printout;
    const outline = outlineOf(printout);
    const annotate = (isError: boolean): string =>
      outlineAsAnnotations(
        outline.filter(({ level }) => (level === 'error') === isError),
        root,
      );
    return (
      annotate(true) +
      formatGithub(judgement, report, root) +
      annotate(false) +
      outlineAsAnnotations(lastWordOf(printout), root)
    );
  },
  markdown(printout) {
    const [first, last] = [outlineOf(printout), lastWordOf(printout)].map(outlineAsMarkdown) as [string, string];
    const { sections, judgement, report } = printout;
    const room = MAX_MARKDOWN_BYTES - Buffer.byteLength(first + last);
    return `${first}${formatMarkdown(sections, judgement.remarks, report, room)}${last && `\n${last}`}`;
  },
} satisfies Record<string, (printout: Printout) => string>;

function outlineOf({ report, root, isVerbose }: Printout): Outline {
  return [...outlineOfUpgrade(report, root, isVerbose), ...outlineOfUpdates(report.updates, isVerbose)];
}

function lastWordOf({ report, root, isVerbose }: Printout): Outline {
  return outlineOfAfterUpdates(report, root, isVerbose);
}
