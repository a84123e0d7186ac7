// Which of Node's own modules are loaded. Loading one only to patch it, or to ask it a question, can add a fifth to
// the start-up of a program that has no use for it.
// See `compileForInternalLoader` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/bootstrap/realm.js

import { attempt } from './debug.js';
import { lazy } from './memoize.js';
import { hostProcess } from './shared-state.js';

const PREFIX = 'NativeModule ';

/** Node adds each module to this list once it has run, and before whoever asked for it gets its exports. */
const list: string[] = Reflect.get(hostProcess, 'moduleLoadList') ?? [];
const listeners = lazy(watchList);

/** On a runtime that keeps no such list, every module counts as loaded. */
export function isLoaded(id: string): boolean {
  return list.includes(PREFIX + id) || !list.includes(`${PREFIX}fs`);
}

export function loadedBuiltIns(): string[] {
  return list.filter((entry) => entry.startsWith(PREFIX)).map((entry) => entry.slice(PREFIX.length));
}

/**
 * Calls back with each module that loads from now on, by `require`, by `import` or for Node itself. The listener must
 * load no other, since Node is in the middle of adding to its list.
 */
export function onBuiltInLoad(listener: (id: string) => void): () => void {
  const all = listeners().add(listener);
  return () => all.delete(listener);
}

function watchList(): Set<(id: string) => void> {
  const all = new Set<(id: string) => void>();
  // An array asks its prototype before it takes a new element.
  const set = (target: object, key: string, entry: unknown, receiver: unknown): boolean => {
    const isSet = Reflect.set(target, key, entry, receiver);
    if (receiver === list && typeof entry === 'string' && entry.startsWith(PREFIX))
      for (const listener of all) attempt(`follow the loading of ${entry}`, () => listener(entry.slice(PREFIX.length)));
    return isSet;
  };
  Object.setPrototypeOf(list, new Proxy(Object.getPrototypeOf(list), { set }));
  return all;
}
