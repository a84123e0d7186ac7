import { groupBy } from '../../../base/runtime/group-by.js';
import { compareText, type Entry, totalCount } from '../entry.js';
import { packageLabel } from './headline.js';

export interface Section {
  /** Absent when the groups are not divided. */
  readonly title?: string;
  readonly groups: readonly Entry[];
}

/** Groups by emitting package, with the most warnings first and the project's own last. */
export function byPackage(groups: readonly Entry[]): Section[] {
  const sections = groupBy(groups, (group) => (group.package === undefined ? '' : packageLabel(group)));
  return [...sections]
    .map(([title, members]) => ({ title, members, count: totalCount(members) }))
    .sort(
      (a, b) => Number(a.title === '') - Number(b.title === '') || b.count - a.count || compareText(a.title, b.title),
    )
    .map(({ title, members }) => ({ title: title || 'this project', groups: members }));
}
