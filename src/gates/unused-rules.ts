import type { Report } from '../report/entry.js';
import { noticeEntry } from '../report/entry.js';
import type { Judgement } from '../report/judgement.js';
import { plural } from '../text/plural.js';
import { quote } from '../text/printable.js';
import type { GateOptions } from './gate.js';

/** Lists the `ignore` rules that matched nothing, or fails for them. */
export function unusedRulesGate({ unusedFilters: items }: Report, { unusedFilters }: GateOptions): Partial<Judgement> {
  if (unusedFilters === 'warn') {
    return { notices: items.map((rule) => noticeEntry(`The rule ${quote(rule)} is unused: it matched nothing.`)) };
  }
  if (unusedFilters !== 'error' || items.length === 0) return {};
  const text = `unusedFilters is "error", and ${plural(items.length, 'rule')} matched nothing:`;
  return { findings: [{ isFailure: true, text, items, advice: 'Remove what is no longer needed.' }] };
}
