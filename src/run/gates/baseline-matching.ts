// The first half of a comparison with a baseline: finds the entries that could accept each warning.
// baseline-comparison.ts then checks that those entries allow that many lines.

import { groupBy } from '../../base/runtime/group-by.js';
import { lazy } from '../../base/runtime/memoize.js';
import { digest } from '../../base/text/clip.js';
import type { Line } from '../../base/text/line.js';
import { blamedLineReader } from '../report/blamed-line.js';
import { type Entry, type Trace, tracesOf } from '../report/entry.js';
import { baselineKeyOf, baselineKeyText, classOf, lineOf, withMaskedFile, withoutPlurals } from '../report/identity.js';
import { maskPath } from '../report/mask-path.js';
import type { Accepted, Baseline } from './baseline-file.js';
import { isRebuilt } from './baseline-moves.js';
import { hasTextOf, isClipped, linesInFileOf } from './older-baselines.js';
import { hasWildcard, matchesWildcards } from './wildcards.js';

/** A source line as a baseline counts it. */
export interface CountedLine {
  readonly lineno: number;
  /** A digest of the line's text. Undefined if the text cannot be read. */
  readonly fingerprint: string | undefined;
}

/** An entry that could accept a warning, and the line that it would count for that. */
export interface Match extends CountedLine {
  readonly entry: Accepted;
}

/** A group of warnings that some entry has to accept. */
export interface Occurrence {
  readonly group: Entry;
  /** The best match comes first. */
  readonly matches: readonly Match[];
}

/** Baselines of earlier versions blamed other lines. */
const FIRST_VERSION_WITH_CURRENT_BLAME = 3;
/** Baselines of earlier versions masked some names, and ignored the end of a very long message. */
const FIRST_VERSION_WITH_CURRENT_MASKS = 5;
const NO_LINE: CountedLine = { lineno: 0, fingerprint: undefined };

export function matchOccurrences(baseline: Baseline, groups: readonly Entry[], root: string): Occurrence[] {
  const matcher = new Matcher(baseline, root);
  const occurrences = groups.map((group) => ({ group, matches: matcher.byKey(group) }));
  return baseline.version >= FIRST_VERSION_WITH_CURRENT_BLAME
    ? withMovedBlame(occurrences, matcher)
    : occurrences.flatMap((occurrence) => splitByTrace(occurrence, matcher));
}

/**
 * Returns the line that a baseline counts for a group. Warnings without a stack, or from a package's loading, have
 * none.
 */
export function countedLineOf(group: Entry, root: string): CountedLine {
  return group.blame === undefined || group.onLoad
    ? { lineno: lineOf(group), fingerprint: undefined }
    : countedLineAt(group.blame, root);
}

/**
 * A newer tswarn may blame another line of the same stack than the one that wrote the entry. So a group without a match
 * may use an entry for any file on its stack, provided that no other group matches that entry by its key.
 */
function withMovedBlame(occurrences: Occurrence[], matcher: Matcher): Occurrence[] {
  const matched = new Set(occurrences.flatMap(({ matches }) => matches.map(({ entry }) => entry)));
  if (matched.size === matcher.baseline.accepted.length) return occurrences;
  return occurrences.map(({ group, matches }) => {
    if (matches.length > 0 || group.unwatched) return { group, matches };
    const onStack = tracesOf(group).flatMap((trace) => matcher.byTrace(group, trace));
    return { group, matches: onStack.filter((match) => !matched.has(match.entry) && isSameWarning(match, group)) };
  });
}

/** Another file of the project on the stack is not enough. The entry must also have the fingerprint of the line there. */
function isSameWarning({ entry, fingerprint = '' }: Match, group: Entry): boolean {
  const { file = 'node_modules/', fingerprints } = entry;
  return file.startsWith('node_modules/') || file === baselineKeyOf(group).file || fingerprints.includes(fingerprint);
}

/** Versions 1 and 2 may have stored one group as several entries, so each of its stacks is an occurrence of its own. */
function splitByTrace({ group, matches: byKey }: Occurrence, matcher: Matcher): Occurrence[] {
  return tracesOf(group).map((trace) => {
    const rank = ({ entry }: Match): number => {
      if (entry.message === trace.text) return 0;
      return byKey.some((match) => match.entry === entry) ? 1 : 2;
    };
    return { group, matches: matcher.byTrace(group, trace).sort((a, b) => rank(a) - rank(b)) };
  });
}

class Matcher {
  readonly #entriesByKey: Map<string, Accepted[]>;
  readonly #entriesByKind: Map<string, Accepted[]>;
  readonly #entriesWithWildcard: Accepted[];
  readonly #entriesByMaskedKey = lazy(() =>
    groupBy(this.baseline.accepted, (entry) =>
      keyTextOf({ ...entry, file: entry.file && maskPath(entry.file, false) }),
    ),
  );

  constructor(
    readonly baseline: Baseline,
    readonly root: string,
  ) {
    this.#entriesByKey = groupBy(baseline.accepted, keyTextOf);
    this.#entriesByKind = groupBy(baseline.accepted, kindKeyOf);
    this.#entriesWithWildcard = baseline.accepted.filter(hasWildcard);
  }

  /** The entries for the group's blamed file, class, and code or text. */
  byKey(group: Entry): Match[] {
    const line = countedLineOf(group, this.root);
    const entries = new Set(this.#storedFormsOf(group).flatMap((form) => this.#entriesWithKeyOf(form, line)));
    return [...entries].map((entry) => ({ entry, ...line }));
  }

  /** The entries for the group's class, and code or text, in any file on one of its stacks. */
  byTrace(group: Entry, trace: Trace): Match[] {
    return (this.#entriesByKind.get(kindKeyOf(group)) ?? []).flatMap((entry) => {
      const line = this.#lineOnStack(entry, group, trace);
      return line !== undefined && this.#hasText(entry, group, trace) ? { entry, ...line } : [];
    });
  }

  /** An older baseline may store a group under the text that the masks of its own version produced. */
  #storedFormsOf(group: Entry): Entry[] {
    const hasFormerText = this.baseline.version < FIRST_VERSION_WITH_CURRENT_MASKS && group.formerMessage !== undefined;
    return hasFormerText ? [group, { ...group, stableMessage: group.formerMessage }] : [group];
  }

  /** An entry may name the file exactly, with its hash masked, with the hash of an earlier build, or by a wildcard. */
  #entriesWithKeyOf(group: Entry, { fingerprint }: CountedLine): Accepted[] {
    const key = baselineKeyOf(group);
    const maskedKey = group.stableFile === undefined ? key : baselineKeyOf(withMaskedFile(group));
    const withOtherHash = maskedKey.file?.includes('<') && this.#entriesByMaskedKey().get(baselineKeyText(maskedKey));
    return [
      ...[key, maskedKey].flatMap((each) => this.#entriesByKey.get(baselineKeyText(each)) ?? []),
      ...(withOtherHash || []).filter(
        (entry) => entry.file === group.blame?.filename || isRebuilt(entry, fingerprint, this.root),
      ),
      ...this.#entriesWithWildcard.filter(
        (entry) => matchesWildcards(entry, key) || matchesWildcards(entry, maskedKey),
      ),
    ];
  }

  /** The masks in an older entry match loosely. But from version 3 on, the digest that ends a long text can be checked. */
  #hasText(entry: Accepted, group: Entry, trace: Trace): boolean {
    const firstExactVersion = isClipped(entry) ? FIRST_VERSION_WITH_CURRENT_BLAME : FIRST_VERSION_WITH_CURRENT_MASKS;
    if (this.baseline.version < firstExactVersion) return hasTextOf(entry, group, trace);
    return this.#storedFormsOf(group).some((form) => hasSameText(entry, form));
  }

  /** The line of the stack that lies in the entry's file. Undefined if no version of tswarn could have blamed that file. */
  #lineOnStack(entry: Accepted, group: Entry, trace: Trace): CountedLine | undefined {
    const isWholePackage = entry.file === `node_modules/${group.package}` && group.blame?.package === group.package;
    const isBlamedFile =
      entry.file === baselineKeyOf(withMaskedFile(group)).file || (entry.file === undefined && trace.stackless);
    // An unwatched process has no stack. An older version may have watched it, and blamed any file.
    if (isWholePackage || (group.unwatched && !isBlamedFile)) return NO_LINE;

    const lines = linesInFileOf(entry, trace).map((line) => countedLineAt(line, this.root));
    if (isBlamedFile) lines.unshift(entry.file === undefined ? NO_LINE : countedLineOf(group, this.root));
    return lines.find(({ fingerprint = '' }) => entry.fingerprints.includes(fingerprint)) ?? lines[0];
  }
}

/** Compares the whole text, whatever the file. In the report of an older version, only the message has a name unmasked. */
function hasSameText(entry: Accepted, group: Entry): boolean {
  const key = { ...baselineKeyOf(group), file: entry.file };
  if (hasWildcard(entry)) return matchesWildcards(entry, key);
  return entry.message === group.message || withoutPlurals(entry.message) === withoutPlurals(key.message);
}

function countedLineAt(line: Line, root: string): CountedLine {
  const text = blamedLineReader(root)(line);
  return { lineno: line.lineno, fingerprint: text ? digest(text.normalize()) : undefined };
}

function keyTextOf(entry: Accepted): string {
  return baselineKeyText({ ...entry, name: classOf(entry) });
}

function kindKeyOf(entry: Pick<Entry, 'name' | 'code' | 'message'>): string {
  return `${classOf(entry)}\0${entry.code}`;
}
