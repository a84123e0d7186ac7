// Matches the entries of a baseline from an older tswarn, whose blame and masks were different. Such an entry accepts a
// warning with its class and its code or text, if the entry's file is anywhere on the warning's stack. Each mask in a
// stored path or text matches any value of its kind.

import { locatePackage } from '../../base/packages/paths.js';
import { memoize } from '../../base/runtime/memoize.js';
import type { Line } from '../../base/text/line.js';
import { matchesPattern, type PatternPart } from '../../base/text/matches-pattern.js';
import type { Entry, Trace } from '../report/entry.js';
import { withoutPlurals } from '../report/identity.js';
import type { Accepted } from './baseline-file.js';

/**
 * Matches a mask. `/<path>` includes the slash, because an old bug could cut a name short there, as `templates` to
 * `temp`.
 */
const MASK = /(\/?<path>|<(?:n|id|delay|time|address|duration|size|version|\*)>)/;
const CLIPPED_END = /\u2026 \(\d+ more characters, [a-z]+\)$/;
const START_OF_CLIPPED = /^.{200}\S*\s/s;

/** The lines of a trace that lie in the entry's file. */
export function linesInFileOf({ file }: Accepted, { lines }: Trace): Line[] {
  if (file === undefined || file === '<path>') return [];
  return lines.filter(({ filename }) => {
    const located = locatePackage(filename);
    return matchesPattern(partsOf(file), located ? `node_modules/${located.name}/${located.inner}` : filename);
  });
}

/** Whether an entry stores only the start of a long text, with a digest of the whole. */
export function isClipped({ message = '' }: Accepted): boolean {
  return / more characters, [a-z]{10}\)(?: \(in [\w$.]+\))?$/.test(message);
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
  // The digest at the end of a long text depends on the masks of its version, so compare only the start.
  const start = START_OF_CLIPPED.exec(stored.slice(0, Math.max(0, stored.search(CLIPPED_END))))?.[0];
  const parts = (start ?? stored).split(MASK).map((part, index): PatternPart => {
    if (index % 2 === 0) return part;
    if (part === '<*>' || part === '<delay>') return { allows: /\S/ };
    return part === '<n>' || part === '<id>' ? { allows: /\S/, needs: /[\dA-Z<]/ } : { allows: /./, needs: /[\d/\\<]/ };
  });
  return start === undefined ? parts : [...parts, { allows: /./s }];
});
