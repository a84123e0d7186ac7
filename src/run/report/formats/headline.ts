import { removedIn } from '../../../base/deprecations/deprecation.js';
import { adviceOf, deprecationOf } from '../../../base/deprecations/look-up.js';
import { lineLabel } from '../../../base/text/line.js';
import { plural, sentence } from '../../../base/text/wording.js';
import { kindLabel } from '../../../core/warning/kind.js';
import { type Entry, totalCount } from '../entry.js';
import { MAX_GROUPS } from '../tally.js';

/** The parts of a group's first line, not yet escaped for any format. */
export function headlineParts(entry: Entry): { place: string; kind: string; text: string; emittingPackage: string } {
  const { blame, message = '', folded, count } = entry;
  return {
    place: blame === undefined ? '' : lineLabel(blame),
    kind: kindLabel(entry),
    text: folded ? `${plural(count, 'more warning')}, folded into a count` : message.trim(),
    emittingPackage: entry.package === undefined ? '' : packageLabel(entry),
  };
}

/** `src/server.ts:9: FastifyWarning [FSTDEP022]: The router options… (raised by fastify@5.12.10)` */
export function headline(entry: Entry): string {
  const { place, kind, text, emittingPackage } = headlineParts(entry);
  return `${place && `${place}: `}${kind}: ${firstLine(text)}${emittingPackage && ` (raised by ${emittingPackage})`}`;
}

export function firstLine(text: string): string {
  const [first = '', second] = text.trim().split('\n', 2);
  return second === undefined ? first : `${first.trimEnd()} …`;
}

/**
 * Describes how the project reaches the warning, if the blame does not show that: `via a > b, reached from app.js:2`
 */
export function describeChain({ blame, caller, via = [], otherWays, through }: Entry): string {
  const isBlamed = caller?.filename === blame?.filename && caller?.lineno === blame?.lineno;
  return [
    through && `through ${through}`,
    via.length > 1 && `via ${via.join(' > ')}${describeOtherChains(otherWays)}`,
    caller && !isBlamed && `reached from ${lineLabel(caller)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function describeOtherChains(names: readonly string[] | undefined): string {
  return names === undefined ? '' : ` (or via ${names.join(', ')})`;
}

/** `Stops working in Node 24. Use util.types.isDate().` for one of Node's codes. */
export function describeOutlook({ code }: Entry): string {
  const row = deprecationOf(code);
  const major = row && removedIn(row);
  return row === undefined
    ? ''
    : `${major === undefined ? '' : `Stops working in Node ${major}. `}${sentence(adviceOf(row))}`;
}

export function packageLabel({ package: name, packageVersion }: Entry): string {
  return packageVersion === undefined ? `${name}` : `${name}@${packageVersion}`;
}

/** `15 warnings in 2 groups` */
export function totals(groups: readonly Entry[]): string {
  const folded = groups.filter((group) => group.folded);
  const text = `${plural(totalCount(groups), 'warning')} in ${plural(groups.length - folded.length, 'group')}`;
  if (folded.length === 0) return text;
  return `${text}; ${totalCount(folded)} of them came past the limit of ${MAX_GROUPS} groups and are folded into counts`;
}
