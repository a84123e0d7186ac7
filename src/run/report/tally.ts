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
import { groupKey, messageKey } from './identity.js';

/** Groups kept with their text. As many again are kept without it, and the rest as one count. */
export const MAX_GROUPS = 10_000;
/** Pairs of a group and a test. Past that, a warning is listed under its test's file. */
const MAX_OWNERS = 200_000;
/** Past either of these, the members of a group are known by the traces that it has. */
const MAX_TRACES = 2 * MAX_GROUPS;
const MAX_TRACES_OF_GROUP = 100;

interface Slot {
  entry: Entry;
  count: number;
  owners: Map<string, number> | undefined;
  /** Undefined while they are just those of the entry. */
  traces: Map<string, Trace> | undefined;
}

/** Adds up entries, within bounds. Below them, the order in which they come makes no difference. */
export class Tally {
  readonly #slots = new Map<string, Slot>();
  /** Slots in use: visible and other warnings apart, so that neither crowds the other out, each whole and folded. */
  readonly #sizes = [0, 0, 0, 0];
  #ownerCount = 0;
  #traceCount = 0;
  #last: { entry: Entry; slot: Slot } | undefined;

  add(entry: Entry): void {
    if (this.#last?.entry !== entry) this.#last = { entry, slot: this.#place(entry) };
    const { slot } = this.#last;
    slot.count += entry.count;
    for (const [title, count] of entry.owners) {
      slot.owners ??= new Map();
      const hasRoom = slot.owners.has(title) || this.#ownerCount++ < MAX_OWNERS;
      const testName = hasRoom ? title : fileOfTitle(title);
      slot.owners.set(testName, (slot.owners.get(testName) ?? 0) + count);
    }
  }

  entries(): Entry[] {
    return [...this.#slots.values()]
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

  #place(entry: Entry): Slot {
    return this.#slotFor(entry) ?? this.#slotFor(withoutText(entry)) ?? (this.#slotFor(asCount(entry), true) as Slot);
  }

  #addTraces(slot: Slot, entry: Entry): void {
    const traces = slot.traces ?? new Map(tracesOf(slot.entry).map((trace) => [traceKey(trace), trace]));
    for (const trace of tracesOf(entry)) {
      const key = traceKey(trace);
      if (traces.has(key) || traces.size >= MAX_TRACES_OF_GROUP || this.#traceCount++ >= MAX_TRACES) continue;
      slot.traces = traces.set(key, trace);
    }
    // The slot's entry may be replaced by one with fewer traces, so the slot keeps them itself.
    if (traces.size > 1) slot.traces = traces;
  }

  #slotFor(entry: Entry, ignoresBound = false): Slot | undefined {
    const key = entryKey(entry);
    let slot = this.#slots.get(key);
    if (slot !== undefined) {
      if (isGated(entry) && slot.entry !== entry) this.#addTraces(slot, entry);
      if (precedes(entry, slot.entry)) slot.entry = entry;
      return slot;
    }
    const bucket = (isGated(entry) ? 0 : 2) + (entry.folded ? 1 : 0);
    const size = this.#sizes[bucket] ?? 0;
    if (size >= MAX_GROUPS && !ignoresBound) return undefined;
    this.#sizes[bucket] = size + 1;
    slot = { entry, count: 0, owners: undefined, traces: undefined };
    this.#slots.set(key, slot);
    return slot;
  }
}

export function mergeEntries(entries: Iterable<Entry>): Entry[] {
  const tally = new Tally();
  for (const entry of entries) tally.add(entry);
  return tally.entries();
}

/**
 * The groups that the summary lists and the gates count, whether they were shown or collected. A line whose warnings
 * were all hidden as repeats of another line's is a group too.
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
  // A template would be kept as a tree of its parts, at five times the size.
  return [entry.outcome, entry.gated, entry.folded, entry.advisory, entry.auditShare, groupKey(entry)].join('\0');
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
  return { ...entry, message: undefined, stableMessage: undefined, detail: undefined, traces, folded: true };
}

function asCount({ outcome, gated, advisory, auditShare, count, owners }: Entry): Entry {
  return { name: 'Warning', outcome, gated, advisory, auditShare, count, owners, folded: true };
}

/** Members of a group can differ in what the key leaves out. In whatever order they come, the same one is shown. */
function precedes(a: Entry, b: Entry): boolean {
  const order =
    compareEntries(a, b) ||
    Number(b.unwatched ?? false) - Number(a.unwatched ?? false) ||
    compareText(a.caller?.filename ?? '~', b.caller?.filename ?? '~') ||
    (a.caller?.lineno ?? 0) - (b.caller?.lineno ?? 0) ||
    Number(a.ofTool ?? false) - Number(b.ofTool ?? false) ||
    compareText(a.otherWays?.join(), b.otherWays?.join()) ||
    compareText(a.via?.join(), b.via?.join()) ||
    compareText(a.through, b.through) ||
    compareText(a.filename, b.filename) ||
    (a.lineno ?? 0) - (b.lineno ?? 0) ||
    compareText(b.detail, a.detail) ||
    compareText(b.package, a.package) ||
    compareText(b.packageVersion, a.packageVersion) ||
    compareText(b.stableMessage, a.stableMessage) ||
    compareText(b.blame?.package, a.blame?.package);
  return order < 0;
}
