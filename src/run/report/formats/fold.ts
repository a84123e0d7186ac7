import { groupBy } from '../../../base/runtime/group-by.js';
import { lineLabel } from '../../../base/text/line.js';
import { plural } from '../../../base/text/plural.js';
import { type Entry, isNotice, totalCount } from '../entry.js';

const MAX_TEXTS_OF_LINE = 3;

export interface Folded {
  readonly listed: readonly Entry[];
  /** The remarks that count the hidden texts, to print after these groups. */
  remarkAfter(groups: readonly Entry[]): string[];
}

/** Keeps a few texts of each class from each line, so that one noisy line does not bury the others. */
export function foldTexts(groups: readonly Entry[], isVerbose: boolean): Folded {
  const byLine = groupBy(groups, ({ blame, name, code }) => [blame?.filename, blame?.lineno, name, code].join('\0'));
  const hidden = new Set<Entry>();
  const remarks = new Map<Entry | undefined, string>();
  for (const members of byLine.values()) {
    // Notices and counts are never hidden. Neither is a single text, since the remark would take as much room.
    const texts = members.filter((group) => !group.folded && !isNotice(group));
    const rest = texts.slice(MAX_TEXTS_OF_LINE);
    if (isVerbose || rest.length < 2) continue;
    for (const group of rest) hidden.add(group);
    const where = texts[0]?.blame === undefined ? 'like these' : `from ${lineLabel(texts[0].blame)}`;
    const remark = `and ${rest.length} more texts ${where}, in ${plural(totalCount(rest), 'warning')}. --verbose lists them.`;
    remarks.set(texts[MAX_TEXTS_OF_LINE - 1], remark);
  }
  return {
    listed: groups.filter((group) => !hidden.has(group)),
    remarkAfter: (members) => members.flatMap((group) => remarks.get(group) ?? []),
  };
}
