import { plural } from '../../base/text/plural.js';
import { quote } from '../../base/text/printable.js';
import { noticeEntry, type Report } from '../report/entry.js';
import type { Judgement } from '../report/judgement.js';
import type { GateOptions } from './gate.js';

/** Lists the `ignore` rules that matched nothing, or fails for them. A mark is only listed, since its test may not have run. */
export function unusedRulesGate(report: Report, { unusedFilters = 'ignore' }: GateOptions): Partial<Judgement> {
  if (unusedFilters === 'ignore') return {};
  const { unusedFilters: items, unusedMarks = [] } = report;
  const marks = unusedMarks.map((mark) => noticeEntry(`The mark ${mark} is unused: it matched nothing.`));
  if (unusedFilters === 'warn') {
    return {
      notices: [
        ...items.map((rule) => noticeEntry(`The rule ${quote(rule)} is unused: it matched nothing.`)),
        ...marks,
      ],
    };
  }
  const text = `unusedFilters is "error", and ${plural(items.length, 'rule')} matched nothing:`;
  const remarks =
    items.length === 0 ? [] : [{ isFailure: true, text, items, advice: 'Remove what is no longer needed.' }];
  return { notices: marks, remarks };
}
