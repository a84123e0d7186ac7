import type { Entry } from '../report/entry.js';
import { isNotice, type Report } from '../report/entry.js';
import type { Judgement } from '../report/judgement.js';
import { visibleGroups } from '../report/tally.js';
import { baselineGate } from './baseline.js';
import { budgetGate } from './budget.js';
import { completenessGate } from './completeness.js';
import { errorRulesGate } from './error-rules.js';
import type { Gate, GateOptions } from './gate.js';
import { targetNodeGate } from './target-node.js';
import { unusedRulesGate } from './unused-rules.js';
import { unwatchedGate } from './unwatched.js';

/** In order: the gates after it count only what the baseline has left. */
const GATES: readonly Gate[] = [
  completenessGate,
  unwatchedGate,
  errorRulesGate,
  baselineGate,
  targetNodeGate,
  budgetGate,
  unusedRulesGate,
];

export function applyGates(report: Report, options: GateOptions): Judgement {
  const visible = visibleGroups(report.entries);
  // tswarn's own notices are set apart from the start, so that a new one cannot turn a build red.
  const isSetApart = (group: Entry): boolean => isNotice(group) || group.advisory === true;
  const groups = visible.filter((group) => !isSetApart(group));
  let judgement: Judgement = { groups, notices: visible.filter(isSetApart), remarks: [] };
  for (const gate of GATES) {
    const { notices = [], remarks = [], ...narrowed } = gate(report, options, judgement);
    judgement = {
      ...judgement,
      ...narrowed,
      notices: [...judgement.notices, ...notices],
      remarks: [...judgement.remarks, ...remarks],
    };
  }
  return judgement;
}
