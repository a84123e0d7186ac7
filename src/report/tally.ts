import { compareEntries, compareText, type Entry, fileOfTitle, isVisible } from './entry.js';

/** Groups kept with their text. As many again are kept without it, and the rest as one count. */
export const MAX_GROUPS = 10_000;
/** Pairs of a group and a test. Past that, a warning is listed under its test's file. */
const MAX_OWNERS = 200_000;

interface Slot {
  entry: Entry;
  count: number;
  owners: Map<string, number> | undefined;
}

/** Adds up entries, within bounds. Below them, the order in which they come makes no difference. */
export class Tally {
  readonly #slots = new Map<string, Slot>();
  /** Slots in use: visible and other warnings apart, so that neither crowds the other out, each whole and folded. */
  readonly #sizes = [0, 0, 0, 0];
  #ownerCount = 0;

  add(entry: Entry): void {
    const slot =
      this.#slotFor(entry) ?? this.#slotFor(withoutText(entry)) ?? (this.#slotFor(asCount(entry), true) as Slot);
    slot.count += entry.count;
    for (const [title, count] of entry.owners) {
      slot.owners ??= new Map();
      const hasRoom = slot.owners.has(title) || this.#ownerCount++ < MAX_OWNERS;
      const owner = hasRoom ? title : fileOfTitle(title);
      slot.owners.set(owner, (slot.owners.get(owner) ?? 0) + count);
    }
  }

  entries(): Entry[] {
    return [...this.#slots.values()]
      .map(({ entry, count, owners = [] }) => ({
        ...entry,
        count,
        owners: [...owners].sort(([a], [b]) => compareText(a, b)),
      }))
      .sort(compareEntries);
  }

  #slotFor(entry: Entry, ignoresBound = false): Slot | undefined {
    const key = entryKey(entry);
    let slot = this.#slots.get(key);
    if (slot !== undefined) {
      if (precedes(entry, slot.entry)) slot.entry = entry;
      return slot;
    }
    const bucket = (isVisible(entry) ? 0 : 2) + (entry.folded ? 1 : 0);
    const size = this.#sizes[bucket] ?? 0;
    if (size >= MAX_GROUPS && !ignoresBound) return undefined;
    this.#sizes[bucket] = size + 1;
    slot = { entry, count: 0, owners: undefined };
    this.#slots.set(key, slot);
    return slot;
  }
}

export function mergeEntries(entries: Iterable<Entry>): Entry[] {
  const tally = new Tally();
  for (const entry of entries) tally.add(entry);
  return tally.entries();
}

/** The groups that the summary lists and the gates count, whether they were shown or collected. */
export function visibleGroups(entries: readonly Entry[]): Entry[] {
  return mergeEntries(entries.filter(isVisible).map((entry) => ({ ...entry, outcome: 'collected' })));
}

export function entryKey({ outcome, folded, blame, name, code, message }: Entry): string {
  return `${outcome}\0${folded}\0${blame?.filename}\0${blame?.lineno}\0${name}\0${code}\0${message}`;
}

function withoutText(entry: Entry): Entry {
  return { ...entry, message: undefined, stableMessage: undefined, detail: undefined, folded: true };
}

function asCount({ outcome, count, owners }: Entry): Entry {
  return { name: 'Warning', outcome, count, owners, folded: true };
}

/** Members of a group can differ in what the key leaves out. The same one has to speak for them in any order. */
function precedes(a: Entry, b: Entry): boolean {
  const order =
    compareText(a.filename, b.filename) ||
    (a.lineno ?? 0) - (b.lineno ?? 0) ||
    compareText(b.detail, a.detail) ||
    compareText(b.package, a.package) ||
    compareText(b.packageVersion, a.packageVersion) ||
    compareText(b.stableMessage, a.stableMessage) ||
    compareText(b.blame?.package, a.blame?.package);
  return order < 0;
}
