import type { Report } from '../report/entry.js';
import type { Judgement } from '../report/judgement.js';

/** Fails for the errors from rules that no single test answered for. */
export function errorRulesGate({ failures }: Report): Partial<Judgement> {
  if (failures.length === 0) return {};
  return { remarks: [{ isFailure: true, text: 'an error rule fails this run:', items: failures }] };
}
