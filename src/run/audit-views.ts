// An audit has two views of what it has gathered: its own, and the one that the project's gates would have had without it.

import type { AuditShare } from '../core/warning/outcome.js';
import { sourceNames } from '../settings/optional-sources.js';
import type { Settings } from '../settings/read-settings.js';
import type { GateOptions } from './gates/gate.js';
import { applyGates } from './gates/gates.js';
import { type Entry, isNotice, type Report } from './report/entry.js';
import { baselineLineKey } from './report/identity.js';
import type { Judgement } from './report/judgement.js';
import { mergeEntries, type Tally, visibleGroups } from './report/tally.js';

/** The entries without those that have this share in an audit, and with no trace of the audit in the rest. */
export function entriesWithout(share: AuditShare, entries: readonly Entry[]): readonly Entry[] {
  if (entries.every(({ auditShare }) => auditShare === undefined)) return entries;
  return mergeEntries(
    entries.flatMap((entry) => (entry.auditShare === share ? [] : { ...entry, auditShare: undefined })),
  );
}

/** Applies the gates. Those of the config file and the environment are the project's, and count nothing of the audit's own. */
export function applyGatesOfRun(report: Report, gathered: Tally, settings: Settings, options: GateOptions): Judgement {
  const asked = settings.isAudit ? settings.extras?.audit?.asked : undefined;
  const isGateOfAudit = [settings.sources.baseline, settings.sources.maxWarnings].some((source) =>
    source?.startsWith('--'),
  );
  if (asked === undefined || isGateOfAudit) return applyGates(report, options);

  const entries = entriesWithout('only', gathered.entries());
  const coverage = { ...report.coverage, sources: sourceNames(asked), target: asked.target };
  const { groups: left, notices, remarks } = applyGates({ ...report, entries, coverage }, options);
  const accepted = new Set(visibleGroups(entries).map(baselineLineKey));
  for (const group of left) accepted.delete(baselineLineKey(group));
  const listed = visibleGroups(report.entries).filter(
    (group) => !isNotice(group) && !accepted.has(baselineLineKey(group)),
  );
  return { groups: listed, notices, remarks };
}
