import type { AsyncLocalStorage } from 'node:async_hooks';
import { shared } from '../../base/runtime/shared-state.js';
import { keepOnFor, turnOn } from '../hooks/on.js';

/** Keeps async context on just while a scope is open, since on Node 20 and 22 it slows down every promise in the process. */
export class ContextSwitch {
  /** How many scopes are open. A test run counts as one that never closes. */
  users = 0;
  #isOn = false;
  #wasTurnedOffThisTurn = false;
  #isLingering = false;

  constructor(readonly storage: AsyncLocalStorage<unknown>) {}

  acquire(): void {
    this.users++;
    if (this.#isOn) turnOn();
    else keepOnFor('scopes', true);
    this.#isOn = true;
  }

  release(): void {
    if (--this.users > 0 || this.#isLingering) return;
    // Jobs that follow each other within one turn would pay for switching off and on each time.
    if (this.#wasTurnedOffThisTurn) this.#isLingering = true;
    else this.#turnOff();
  }

  /** Lets go at once of what the last scope has left on. */
  stopLingering(): void {
    if (this.#isLingering) this.#endTurn();
  }

  #turnOff(): void {
    this.storage.disable();
    this.#isOn = false;
    keepOnFor('scopes', false);
    this.#wasTurnedOffThisTurn = true;
    shared.setImmediate(() => this.#endTurn()).unref();
  }

  #endTurn(): void {
    const isUnused = this.#isLingering && this.users === 0;
    this.#wasTurnedOffThisTurn = this.#isLingering = false;
    if (isUnused) this.#turnOff();
  }
}
