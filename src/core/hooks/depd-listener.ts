import { handlers, shared } from '../../base/runtime/shared-state.js';
import { ownListener } from './own-listeners.js';
import { patch, type Undo } from './patch.js';
import { whilePassing } from './process-emit.js';

/** depd prints by itself unless `process` has a `'deprecation'` listener, so there is one only while it matters. */
export function listenForDepd(isWanted: boolean): void {
  if (isWanted === (shared.depdListener !== undefined)) return;
  if (shared.depdListener !== undefined) process.off('deprecation', shared.depdListener);
  shared.depdListener = isWanted ? ownListener(tswarnDepdListener) : undefined;
  if (!isWanted) return;
  process.on('deprecation', tswarnDepdListener);
  shared.unhookListenerCount ??= hookListenerCount();
}

/** The hook on `process.emit` has normally done the work by now. */
function tswarnDepdListener(notice: unknown): void {
  if (notice === shared.passing) return;
  whilePassing(notice, () => handlers()?.event('deprecation', notice, process.emit));
}

/** Gives depd its answer where the listener is missing: after `removeAllListeners`, and on Jest's copies of `process`. */
function hookListenerCount(): Undo {
  const own = Object.getOwnPropertyDescriptor(process, 'listenerCount')?.value;
  return patch(process, 'listenerCount', function listenerCount(this: unknown, ...args: unknown[]): number {
    const count: number = Reflect.apply(own ?? Object.getPrototypeOf(process).listenerCount, this, args);
    const isDepdAsking = args[0] === 'deprecation' && args[1] === undefined && shared.depdListener !== undefined;
    return isDepdAsking ? Math.max(count, 1) : count;
  });
}
