import type { Report } from '../entry.js';
import { serializeReport } from '../files/report-file.js';
import type { Judgement } from '../judgement.js';
import { formatByOwner } from './by-owner.js';
import type { Section } from './by-package.js';
import { formatGithub } from './github.js';
import { formatMarkdown } from './markdown.js';
import { formatSummary, lookFor } from './text.js';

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
  text: ({ report, sections, root, auditFor: target, isVerbose }) =>
    target === undefined
      ? formatSummary(sections, root, lookFor(1, isVerbose))
      : formatByOwner(
          sections.flatMap(({ groups }) => groups),
          { root, target, failed: report.failed },
          lookFor(1, isVerbose),
        ),
  json: ({ report }) => serializeReport(report),
  github: ({ report, judgement, root }) => formatGithub(judgement, report, root),
  markdown: ({ report, sections, judgement }) =>
    formatMarkdown(sections, judgement.findings, report.incomplete.length === 0),
} satisfies Record<string, (printout: Printout) => string>;
