// Turns tswarn on and off. While it is off, any installed hooks pass every call to Node unchanged. Once on, it stays on
// until the hooks are removed, because warnings may still be waiting for delivery.
import { handlers, isOn, shared } from '../../base/runtime/shared-state.js';
import { hookProcess } from './hook-process.js';
import { ownListener } from './listeners.js';
import { patch, type Undo } from './patch.js';
import { whilePassing } from './process-emit.js';
import { bridgeSandbox } from './sandbox.js';

/** The reasons to be on: an open scope, a rule added by code, or the start-up settings. */
type Reason = 'scopes' | 'rules' | 'settings';

const reasons = new Set<Reason>();
let hasBacklog = false;

/** Hooks the process, and starts handling warnings instead of passing them through. */
export function turnOn(): void {
  if (!isOn()) {
    shared.engaged = true;
    hasBacklog = true;
    shared.nextTick(() => {
      hasBacklog = false;
    });
  }
  hookProcess();
  bridgeSandbox();
}

/** Turns tswarn on from the preload. The core is not loaded yet at that point, and no warning can be pending. */
export function turnOnAtStartUp(): void {
  shared.engaged = true;
  listenForDepd(true);
}

/** Adds or removes one reason to be on. */
export function keepOnFor(reason: Reason, holds: boolean): void {
  if (holds) {
    reasons.add(reason);
    turnOn();
  } else reasons.delete(reason);
  listenForDepd(reasons.size > 0);
}

/** Removes the hooks if no reason to be on is left. */
export function turnOffIfUnused(): void {
  if (reasons.size === 0) shared.hooks?.undo();
}

/** Whether Node may still deliver events for warnings emitted before `turnOn()`. Rules must not apply to those. */
export function isBacklogDraining(): boolean {
  return hasBacklog;
}

/**
 * depd prints its notices unless `process` has a `'deprecation'` listener, so tswarn listens only while it needs them.
 */
function listenForDepd(isWanted: boolean): void {
  if (isWanted === (shared.depdListener !== undefined)) return;
  if (shared.depdListener !== undefined) process.off('deprecation', shared.depdListener);
  shared.depdListener = isWanted ? ownListener(tswarnDepdListener) : undefined;
  if (!isWanted) return;
  process.on('deprecation', tswarnDepdListener);
  shared.unhookListenerCount ??= hookListenerCount();
}

/** Usually the hook on `process.emit` has already handled the notice. This covers the case that it has been removed. */
function tswarnDepdListener(notice: unknown): void {
  if (notice === shared.passing) return;
  whilePassing(notice, () => handlers()?.event('deprecation', notice, process.emit));
}

/** Makes depd see a `'deprecation'` listener even after `removeAllListeners()`, and on Jest's copies of `process`. */
function hookListenerCount(): Undo {
  const own = Object.getOwnPropertyDescriptor(process, 'listenerCount')?.value;
  return patch(process, 'listenerCount', function listenerCount(this: unknown, ...args: unknown[]): number {
    const count: number = Reflect.apply(own ?? Object.getPrototypeOf(process).listenerCount, this, args);
    const isDepdAsking = args[0] === 'deprecation' && args[1] === undefined && shared.depdListener !== undefined;
    return isDepdAsking ? Math.max(count, 1) : count;
  });
}
