import type { Report } from '../report/entry.js';
import type { Judgement } from '../report/judgement.js';
import type { GateOptions } from './gate.js';

/** Keeps silence from being taken for a pass. */
export function completenessGate({ incomplete }: Report, { mustBeComplete }: GateOptions): Partial<Judgement> {
  if (incomplete.length === 0) return {};
  const remark = mustBeComplete
    ? {
        text: 'this run is incomplete, so it cannot pass:',
        advice: 'To pass it all the same, use --allow-incomplete or TSWARN_ALLOW_INCOMPLETE=1.',
      }
    : { text: 'this run is incomplete, so warnings may be missing:' };
  return { remarks: [{ ...remark, isFailure: mustBeComplete, items: incomplete }] };
}
