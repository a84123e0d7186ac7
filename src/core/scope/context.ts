import { AsyncLocalStorage, executionAsyncResource } from 'node:async_hooks';
import { ContextSwitch } from './context-switch.js';
import { processScope, Scope } from './scope.js';

const storage = new AsyncLocalStorage<Scope | undefined>();
const globalScopes: Scope[] = [];
export const contextSwitch = new ContextSwitch(storage);
let fallbackScope: (() => Scope | undefined) | undefined;

/** The scope that the running code is in. A test stays one after it ends, so that its leaks are known as its own. */
export function currentScope(): Scope {
  if (contextSwitch.users === 0) return processScope;
  let scope = storage.getStore() ?? processScope;
  while (!scope.isOpen && scope.test !== scope) scope = scope.parent ?? processScope;
  return scope === processScope ? (fallbackScope?.() ?? scope) : scope;
}

/** Says whose the code is that runs outside every scope. A test run gives it to the test that is running. */
export function setFallbackScope(find: () => Scope | undefined): void {
  fallbackScope = find;
}

export function hasOpenScope(): boolean {
  return contextSwitch.users > 0;
}

/** The scope that started the running code, open or not. */
export function contextScope(): Scope | undefined {
  return storage.getStore();
}

/** The scope that a warning emitted right now goes to. */
export function receivingScope(): Scope {
  if (contextSwitch.users === 0) return processScope;
  const scope = currentScope();
  if (globalScopes.length === 0) return scope;
  const open = nearestOpen(scope);
  return globalScopes.findLast((candidate) => candidate.isWithin(open)) ?? scope;
}

/** Where the warnings go that a closing scope passes on. */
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

  // On Node 20 and 22 the scope sticks to the current async resource, which unrelated callbacks may share.
  // The block's own async work has taken a copy by the time this runs.
  const key: symbol | undefined = Reflect.get(storage, 'kResourceStore');
  if (key === undefined) return;
  const resource = executionAsyncResource();
  void Promise.resolve().then(() => Reflect.get(resource, key) === scope && Reflect.set(resource, key, outer));
}

function nearestOpen(scope: Scope): Scope {
  return scope.isOpen ? scope : nearestOpen(scope.parent ?? processScope);
}
