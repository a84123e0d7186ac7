import { applyGates } from '../gates/gates.js';
import type { Report } from '../report/entry.js';
import { headline } from '../report/formats/headline.js';
import { formatFindings, formatSummary } from '../report/formats/text.js';
import { serializeReport } from '../report/report-file.js';
import { visibleGroups } from '../report/tally.js';
import { writeAtomically } from '../report/write-file.js';
import { writeStderr } from '../runtime/output.js';
import type { Membership } from '../settings/inherited.js';
import type { Settings } from '../settings/read-settings.js';
import { paletteFor } from '../text/colour.js';
import { isRefusal } from '../text/refusal.js';
import { ignoreRules } from './collector.js';
import { Ledger } from './ledger.js';
import { createSpool, drainSpool, removeSpool, SpoolWriter } from './spool.js';

export interface Ending {
  readonly hasSucceeded: boolean;
  readonly updateCommand: string;
}

/** The first process's side of a run: it gathers what every process saw, and has the last word. */
export class OwnedRun {
  ledger = new Ledger();
  readonly folder = createSpool();

  /** `outer` is a run around this one. It gets a copy of every note, and prints the one summary. */
  constructor(
    public settings: Settings,
    readonly outer?: Membership | undefined,
  ) {}

  terms(isCollecting: boolean): Omit<Membership, 'folder'> {
    const { root, report, unusedFilters = 'ignore' } = this.settings;
    return {
      root,
      isCollecting,
      wantsEverything: report !== undefined || unusedFilters !== 'ignore' || this.outer?.wantsEverything === true,
    };
  }

  /** Prints the summary, writes the report, applies the gates and starts afresh. Returns whether all is well. */
  conclude({ hasSucceeded, updateCommand }: Ending): boolean {
    const { settings, ledger } = this;
    this.ledger = new Ledger();
    if (this.folder !== undefined) drainSpool(this.folder, ledger);
    const hasAdapter = ledger.facts.has('has adapter');
    // A runner that only listed its tests or showed its config has seen nothing to judge by.
    const isIdle = hasAdapter && !ledger.facts.has('ran tests');
    const report = toReport(ledger, settings, !hasSucceeded || (isIdle && settings.updateBaseline === true));

    const refusals: string[] = [];
    const { report: path, root } = settings;
    if (path !== undefined) attempt(refusals, () => writeAtomically(path, serializeReport(report), 'report'));
    const gates = { ...settings, updateCommand, ...(isIdle && { unusedFilters: undefined }) };
    const judgement = attempt(refusals, () => applyGates(report, gates));
    const { groups = visibleGroups(report.entries), notices = [], findings = [] } = judgement ?? {};

    const paint = paletteFor(2);
    const wantsSummary = settings.summary ?? (hasAdapter || ledger.facts.has('wants summary'));
    const hasSummary = !this.#passOutward(ledger, wantsSummary) && wantsSummary;
    const summary = hasSummary ? formatSummary([{ groups: [...groups, ...notices] }], root, paint) : '';
    const unlisted = hasSummary ? [] : notices.map((notice) => ({ isFailure: false, text: headline(notice) }));
    writeStderr(`${summary && `\n${summary}`}${formatFindings([...unlisted, ...findings], paint)}${refusals.join('')}`);
    return refusals.length === 0 && !findings.some((finding) => finding.isFailure);
  }

  #passOutward(ledger: Ledger, wantsSummary: boolean): boolean {
    if (this.outer === undefined) return false;
    if (wantsSummary) ledger.take({ fact: 'wants summary' });
    const writer = new SpoolWriter(this.outer.folder);
    writer.append(ledger.notes());
    return writer.isReachable;
  }

  close(): void {
    if (this.folder !== undefined) removeSpool(this.folder);
  }
}

function toReport({ tally, usedRules, failures }: Ledger, { rules }: Settings, isIncomplete: boolean): Report {
  const unused = ignoreRules(rules).filter((rule) => !usedRules.has(rule.text));
  return {
    entries: tally.entries(),
    unusedFilters: [...new Set(unused.map((rule) => rule.text))].sort(),
    failures: [...failures].sort(),
    failed: isIncomplete || failures.size > 0,
  };
}

/** A report that cannot be written must not cost the summary as well. */
function attempt<Result>(refusals: string[], action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (!isRefusal(error)) throw error;
    refusals.push(`${error.message}\n`);
    return undefined;
  }
}
