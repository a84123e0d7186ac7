// The one answer to "is tswarn on?". While it is off, the hooks hand every call to Node untouched, if they are there
// at all. Once on, it stays so until the hooks are taken away, since warnings may be on their way through it.
import { isOn, shared } from '../../base/runtime/shared-state.js';
import { listenForDepd } from './depd-listener.js';
import { hookProcess } from './hook-process.js';
import { bridgeSandbox } from './sandbox.js';

/** What has a use for warnings: an open scope, a rule from code, or the start-up settings. */
type Reason = 'scopes' | 'rules' | 'settings';

const reasons = new Set<Reason>();
let hasBacklog = false;

/** Hooks the process, and from now on takes warnings over rather than passing them through. */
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

/** Turns tswarn on from the preload, where the core is not loaded yet and nothing can have warned. */
export function turnOnAtStartUp(): void {
  shared.engaged = true;
  listenForDepd(true);
}

/** Gives or withdraws one reason to be on. */
export function keepOnFor(reason: Reason, holds: boolean): void {
  if (holds) {
    reasons.add(reason);
    turnOn();
  } else reasons.delete(reason);
  listenForDepd(reasons.size > 0);
}

/** Takes the hooks away, unless something still has a use for them. */
export function turnOffIfUnused(): void {
  if (reasons.size === 0) shared.hooks?.undo();
}

/** Whether Node may still deliver events for warnings from before `turnOn()`, which later rules must not touch. */
export function isBacklogDraining(): boolean {
  return hasBacklog;
}
