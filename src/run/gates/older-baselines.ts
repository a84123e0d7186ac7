// The one rule for a baseline that an older version of tswarn wrote, with the blame and the masks of its time: an entry
// covers a warning of its class and code, or text, that came through the entry's file. Whatever that version masked in a
// path or a text stands for anything of its kind.

import { locatePackage } from '../../base/packages/paths.js';
import { memoize } from '../../base/runtime/memoize.js';
import type { Line } from '../../base/text/line.js';
import { matchesPattern, type PatternPart } from '../../base/text/matches-pattern.js';
import type { Entry, Trace } from '../report/entry.js';
import { withoutPlurals } from '../report/identity.js';
import type { Accepted } from './baseline-file.js';

/** A folder's name may have been cut short before `/<path>`, as `templates` was to `temp`. */
const MASK = /(\/?<path>|<(?:n|id|delay|time|address|duration|size|version|\*)>)/;
const CLIPPED = /^(.{200}.*?\s).*\u2026 \(\d+ more characters, [a-z]+\)$/s;

/** The lines of a trace that lie in the entry's file. */
export function linesInFileOf({ file }: Accepted, { lines }: Trace): Line[] {
  if (file === undefined || file === '<path>') return [];
  return lines.filter(({ filename }) => {
    const located = locatePackage(filename);
    return matchesPattern(partsOf(file), located ? `node_modules/${located.name}/${located.inner}` : filename);
  });
}

export function hasTextOf({ code, message }: Accepted, group: Entry, trace: Trace): boolean {
  if (code !== undefined || message === undefined) return code !== undefined;
  const component = / \(in [\w$.]+\)$/.exec(group.stableMessage ?? '')?.[0];
  const texts = [trace.text, component && trace.text + component, group.stableMessage ?? group.message].filter(
    (text) => text !== undefined,
  );
  return texts.some(
    (text) =>
      matchesPattern(partsOf(message), text) ||
      matchesPattern(partsOf(message), text.replaceAll('\\', '/')) ||
      matchesPattern(partsOf(withoutPlurals(message) as string), withoutPlurals(text) as string),
  );
}

const partsOf = memoize((stored): PatternPart[] => {
  // The digest that ends a long text depends on the masks, so its start has to do.
  const start = CLIPPED.exec(stored)?.[1];
  const parts = (start ?? stored).split(MASK).map((part, index): PatternPart => {
    if (index % 2 === 0) return part;
    if (part === '<*>' || part === '<delay>') return { allows: /\S/ };
    return part === '<n>' || part === '<id>' ? { allows: /\S/, needs: /[\dA-Z<]/ } : { allows: /./, needs: /[\d/\\<]/ };
  });
  return start === undefined ? parts : [...parts, { allows: /./s }];
});
