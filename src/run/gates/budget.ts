import { plural } from '../../base/text/plural.js';
import type { Report } from '../report/entry.js';
import type { Judgement } from '../report/judgement.js';
import { FIX_OR_ACCEPT, type GateOptions } from './gate.js';

/** Fails when more groups are left than `maxWarnings` allows. */
export function budgetGate(_report: Report, options: GateOptions, { groups }: Judgement): Partial<Judgement> {
  const { maxWarnings, updateBaseline } = options;
  // Each folded warning may have been a group of its own, and a gate errs towards failing.
  const count = groups.reduce((sum, group) => sum + (group.folded ? group.count : 1), 0);
  if (maxWarnings === undefined || updateBaseline || count <= maxWarnings) return {};
  const text = `${plural(count, 'group')} of warnings, and maxWarnings allows ${maxWarnings}.`;
  return { remarks: [{ isFailure: true, text, groups, advice: FIX_OR_ACCEPT }] };
}
