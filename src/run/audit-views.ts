// An audit turns on extra sources, so it has two views of its entries: its own, and what the project's gates would see
// without the audit.

import type { AuditShare } from '../core/warning/outcome.js';
import { sourceNames } from '../settings/optional-sources.js';
import type { Settings } from '../settings/read-settings.js';
import type { GateOptions } from './gates/gates.js';
import { applyGates } from './gates/gates.js';
import type { Judgement } from './report/entry.js';
import { type Entry, isNotice, type Report } from './report/entry.js';
import { baselineLineKey } from './report/identity.js';
import { mergeEntries, type Tally, visibleGroups } from './report/tally.js';

/** Drops the entries that have this `auditShare`, and clears that field on the rest. */
export function entriesWithout(share: AuditShare, entries: readonly Entry[]): readonly Entry[] {
  if (entries.every(({ auditShare }) => auditShare === undefined)) return entries;
  return mergeEntries(
    entries.flatMap((entry) => (entry.auditShare === share ? [] : { ...entry, auditShare: undefined })),
  );
}

/**
 * Applies the gates. Under an audit, gates from the config file or the environment do not count audit-only warnings.
 */
export function applyGatesOfRun(report: Report, gathered: Tally, settings: Settings, options: GateOptions): Judgement {
  const asked = settings.ownsAudit ? settings.extras?.audit?.asked : undefined;
  const isGateOfAudit = [settings.sources.baseline, settings.sources.maxWarnings].some((source) =>
    source?.startsWith('--'),
  );
  if (asked === undefined || isGateOfAudit) return applyGates(report, options);

  const entries = entriesWithout('only', gathered.entries());
  const coverage = { ...report.coverage, sources: sourceNames(asked), target: asked.target };
  const { groups: left, notices, gateMessages } = applyGates({ ...report, entries, coverage }, options);
  const accepted = new Set(visibleGroups(entries).map(baselineLineKey));
  for (const group of left) accepted.delete(baselineLineKey(group));
  const listed = visibleGroups(report.entries).filter(
    (group) => !isNotice(group) && !accepted.has(baselineLineKey(group)),
  );
  return { groups: listed, notices, gateMessages };
}
