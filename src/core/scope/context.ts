import { AsyncLocalStorage, executionAsyncResource } from 'node:async_hooks';
import { shared } from '../../base/runtime/shared-state.js';
import { keepOnFor, turnOn } from '../hooks/on.js';
import { processScope, Scope } from './scope.js';

const storage = new AsyncLocalStorage<Scope | undefined>();
const globalScopes: Scope[] = [];
let fallbackScope: (() => Scope | undefined) | undefined;

/**
 * Returns the scope of the running code. Closed scopes are skipped, except for tests, so that a warning from work that
 * a test leaked is still attributed to that test.
 */
export function currentScope(): Scope {
  if (contextSwitch.users === 0) return processScope;
  let scope = storage.getStore() ?? processScope;
  while (!scope.isOpen && scope.test !== scope) scope = scope.parent ?? processScope;
  return scope === processScope ? (fallbackScope?.() ?? scope) : scope;
}

/** Sets the scope for code that runs outside every scope. The test adapters use the test that is running. */
export function setFallbackScope(find: () => Scope | undefined): void {
  fallbackScope = find;
}

export function hasOpenScope(): boolean {
  return contextSwitch.users > 0;
}

/** Returns the scope in which the running async work was started, even if it has closed since. */
export function contextScope(): Scope | undefined {
  return storage.getStore();
}

/** Returns the scope that receives a warning emitted now: the current one, or a `global` recorder inside it. */
export function receivingScope(): Scope {
  if (contextSwitch.users === 0) return processScope;
  const scope = currentScope();
  if (globalScopes.length === 0) return scope;
  const open = nearestOpen(scope);
  return globalScopes.findLast((candidate) => candidate.isWithin(open)) ?? scope;
}

/** Returns the scope that receives the warnings which `scope` passes on when it closes. */
export function outerScope(scope: Scope): Scope {
  return runInScope(scope.parent, receivingScope);
}

export function openScope(isGlobal = false): Scope {
  const scope = new Scope(currentScope());
  contextSwitch.acquire();
  if (isGlobal) globalScopes.push(scope);
  return scope;
}

export function closeScope(scope: Scope): void {
  if (!scope.isOpen) return;
  scope.close();
  if (globalScopes.length > 0 && globalScopes.includes(scope)) globalScopes.splice(globalScopes.indexOf(scope), 1);
  contextSwitch.release();
}

export function runInScope<Result>(scope: Scope | undefined, action: () => Result): Result {
  return contextSwitch.users === 0 ? action() : storage.run(scope, action);
}

/** Enters a scope for the rest of the calling block, as `using` needs. */
export function enterScope(scope: Scope): void {
  const outer = storage.getStore();
  storage.enterWith(scope);

  // On Node 20 and 22, `enterWith` stores the scope on the current async resource, which unrelated callbacks may share.
  // Restore the outer scope in a microtask. By then, the async work started in the block has its own copy.
  const key: symbol | undefined = Reflect.get(storage, 'kResourceStore');
  if (key === undefined) return;
  const resource = executionAsyncResource();
  void Promise.resolve().then(() => Reflect.get(resource, key) === scope && Reflect.set(resource, key, outer));
}

function nearestOpen(scope: Scope): Scope {
  return scope.isOpen ? scope : nearestOpen(scope.parent ?? processScope);
}

/**
 * Enables the `AsyncLocalStorage` only while a scope is open, because on Node 20 and 22 it slows down every promise.
 */
class ContextSwitch {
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
    // If several scopes open and close in one turn of the event loop, stay on until it ends, since switching is slow.
    if (this.#wasTurnedOffThisTurn) this.#isLingering = true;
    else this.#turnOff();
  }

  /** Disables the storage now, if it was only being kept on until the end of this turn. */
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

export const contextSwitch = new ContextSwitch(storage);
