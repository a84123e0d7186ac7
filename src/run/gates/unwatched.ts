import { plural } from '../../base/text/plural.js';
import { type Report, totalCount } from '../report/entry.js';
import type { Judgement } from '../report/judgement.js';

/** Says that a process ran unwatched. Its warnings are among the groups, for the other gates to count. */
export function unwatchedGate({ entries }: Report): Partial<Judgement> {
  const count = totalCount(entries.filter(({ unwatched }) => unwatched));
  if (count === 0) return {};
  const text = `a process ran unwatched, and printed ${plural(count, 'warning')}, for which no line is known.`;
  const advice =
    'To have it watched, keep NODE_OPTIONS in its environment, and add to that variable rather than replace it.';
  return { remarks: [{ isFailure: false, text, advice }] };
}
