import {
  compareEntries,
  compareText,
  type Entry,
  fileOfTitle,
  isVisible,
  type Trace,
  traceKey,
  tracesOf,
  withTraces,
} from './entry.js';
import { ENTRY_FIELDS, FIELD_NAMES, type Field, fieldsWhere, fieldValues } from './entry-fields.js';
import { groupKey, messageKey } from './identity.js';

/** The limit on groups kept with their text. As many again are kept without text, and the rest as one count. */
export const MAX_GROUPS = 10_000;
/** The limit on pairs of a group and a test. Beyond it, a warning is listed under its test's file. */
const MAX_OWNERS = 200_000;
/** The limits on traces, in total and for each group. Further traces are dropped. */
const MAX_TRACES = 2 * MAX_GROUPS;
const MAX_TRACES_OF_GROUP = 100;

const SEPARATING_FIELDS = fieldsWhere(({ separates }) => separates);
const WITHOUT_TEXT = fieldValues(
  fieldsWhere(({ isText }) => isText),
  () => undefined,
);
const TIE_BREAKS = FIELD_NAMES.flatMap((name) => {
  const { tieBreak }: Field = ENTRY_FIELDS[name];
  return tieBreak === undefined ? [] : { name, ...tieBreak };
}).sort((a, b) => a.rank - b.rank);

interface Group {
  entry: Entry;
  count: number;
  owners: Map<string, number> | undefined;
  /** Undefined as long as the entry's own traces are the only ones. */
  traces: Map<string, Trace> | undefined;
}

/** Adds up entries, in bounded memory. Within the limits, the result does not depend on their order. */
export class Tally {
  readonly #groups = new Map<string, Group>();
  /**
   * The number of groups in four classes, each with its own limit: gated, gated and folded, other, other and folded.
   */
  readonly #sizes = [0, 0, 0, 0];
  #ownerCount = 0;
  #traceCount = 0;
  #last: { entry: Entry; group: Group } | undefined;

  add(entry: Entry): void {
    if (this.#last?.entry !== entry) this.#last = { entry, group: this.#place(entry) };
    const { group } = this.#last;
    group.count += entry.count;
    for (const [title, count] of entry.owners) {
      group.owners ??= new Map();
      const hasRoom = group.owners.has(title) || this.#ownerCount++ < MAX_OWNERS;
      const testName = hasRoom ? title : fileOfTitle(title);
      group.owners.set(testName, (group.owners.get(testName) ?? 0) + count);
    }
  }

  entries(): Entry[] {
    return [...this.#groups.values()]
      .map(({ entry, count, owners = [], traces }) => ({
        ...withTraces(
          entry,
          traces ? [...traces].sort(([a], [b]) => compareText(a, b)).map(([, trace]) => trace) : tracesOf(entry),
        ),
        count,
        owners: [...owners].sort(([a], [b]) => compareText(a, b)),
      }))
      .sort(compareEntries);
  }

  #place(entry: Entry): Group {
    return (
      this.#groupFor(entry) ?? this.#groupFor(withoutText(entry)) ?? (this.#groupFor(asCount(entry), true) as Group)
    );
  }

  #addTraces(group: Group, entry: Entry): void {
    const traces = group.traces ?? new Map(tracesOf(group.entry).map((trace) => [traceKey(trace), trace]));
    for (const trace of tracesOf(entry)) {
      const key = traceKey(trace);
      if (traces.has(key) || traces.size >= MAX_TRACES_OF_GROUP || this.#traceCount++ >= MAX_TRACES) continue;
      group.traces = traces.set(key, trace);
    }
    // Keep the traces here, because `entry` may later be replaced by one with fewer.
    if (traces.size > 1) group.traces = traces;
  }

  #groupFor(entry: Entry, ignoresBound = false): Group | undefined {
    const key = entryKey(entry);
    let group = this.#groups.get(key);
    if (group !== undefined) {
      if (isGated(entry) && group.entry !== entry) this.#addTraces(group, entry);
      if (precedes(entry, group.entry)) group.entry = entry;
      return group;
    }
    const bucket = (isGated(entry) ? 0 : 2) + (entry.folded ? 1 : 0);
    const size = this.#sizes[bucket] ?? 0;
    if (size >= MAX_GROUPS && !ignoresBound) return undefined;
    this.#sizes[bucket] = size + 1;
    group = { entry, count: 0, owners: undefined, traces: undefined };
    this.#groups.set(key, group);
    return group;
  }
}

export function mergeEntries(entries: Iterable<Entry>): Entry[] {
  const tally = new Tally();
  for (const entry of entries) tally.add(entry);
  return tally.entries();
}

/**
 * Returns the groups that the summary lists and the gates count. That includes a line whose warnings were all hidden as
 * repeats of another line's.
 */
export function visibleGroups(entries: readonly Entry[]): Entry[] {
  const visible = entries.filter(isVisible);
  const [groups, messages] = [new Set(visible.map(groupKey)), new Set(visible.map(repeatKey))];
  const hidden = entries
    .filter((entry) => entry.gated && !groups.has(groupKey(entry)) && messages.has(repeatKey(entry)))
    .map((entry) => ({ ...entry, count: 1, owners: entry.owners.map(([title]) => [title, 1] as const) }));
  return mergeEntries([...visible, ...hidden].map((entry) => ({ ...entry, outcome: 'collected', gated: undefined })));
}

export function entryKey(entry: Entry): string {
  // Use `join`, because V8 keeps a template literal as a tree of its parts, at five times the size.
  return [entry.outcome, entry.auditShare, ...SEPARATING_FIELDS.map((name) => entry[name]), groupKey(entry)].join('\0');
}

/** The repeat rules do not look at the code. */
function repeatKey(entry: Entry): string {
  return messageKey({ ...entry, code: undefined });
}

function isGated(entry: Entry): boolean {
  return isVisible(entry) || entry.gated === true;
}

function withoutText(entry: Entry): Entry {
  const traces = entry.traces?.map((trace) => ({ ...trace, text: undefined }));
  return { ...entry, ...WITHOUT_TEXT, traces, folded: true };
}

function asCount(entry: Entry): Entry {
  const { outcome, auditShare, count, owners } = entry;
  const separating = fieldValues(SEPARATING_FIELDS, (name) => entry[name]);
  return { name: 'Warning', outcome, auditShare, ...separating, count, owners, folded: true };
}

/** Whether `a` should represent its group rather than `b`. The choice does not depend on the order of arrival. */
function precedes(a: Entry, b: Entry): boolean {
  const order = compareEntries(a, b);
  if (order !== 0) return order < 0;
  for (const { name, key, highestWins = false } of TIE_BREAKS) {
    const [keyOfA, keyOfB] = [key(a[name]), key(b[name])];
    if (keyOfA !== keyOfB) return highestWins ? keyOfA > keyOfB : keyOfA < keyOfB;
  }
  return false;
}
