import type { Emission } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';

/** An emission with its place in the order of arrival. */
interface Slot {
  readonly emission: Emission;
  readonly serial: number;
  isTaken: boolean;
}

/** Slots in order, from which taking the first costs nothing. */
interface Line {
  readonly slots: Slot[];
  head: number;
}

/** A recorder's warnings, kept so that taking the first of a kind does not move the rest. */
export class WarningQueue {
  length = 0;
  #all: Line = { slots: [], head: 0 };
  readonly #byKind = new Map<Kind, Line>();
  #serial = 0;

  add(emission: Emission): void {
    const slot = { emission, serial: this.#serial++, isTaken: false };
    this.#all.slots.push(slot);
    if (this.#byKind.get(emission.kind)?.slots.push(slot) === undefined) {
      this.#byKind.set(emission.kind, { slots: [slot], head: 0 });
    }
    this.length++;
  }

  /** The kinds that are left, in the order of their first warnings. */
  kinds(): Kind[] {
    const first = ({ slots, head }: Line): number => slots[head]?.serial ?? 0;
    return [...this.#byKind].sort(([, a], [, b]) => first(a) - first(b)).map(([kind]) => kind);
  }

  takeFirst(kind: Kind): Emission {
    const line = this.#byKind.get(kind) as Line;
    const slot = line.slots[line.head++] as Slot;
    if (line.head === line.slots.length) this.#byKind.delete(kind);
    slot.isTaken = true;
    this.length--;
    while (this.#all.slots[this.#all.head]?.isTaken) this.#all.head++;
    return slot.emission;
  }

  at(index: number): Emission | undefined {
    if (index !== 0 && this.#all.slots.length - this.#all.head > this.length) this.all();
    return index < 0 ? undefined : this.#all.slots[this.#all.head + index]?.emission;
  }

  all(): Emission[] {
    this.#all = { slots: this.#all.slots.filter(({ isTaken }) => !isTaken), head: 0 };
    return this.#all.slots.map(({ emission }) => emission);
  }
}
