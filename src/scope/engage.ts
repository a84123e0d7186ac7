import { listenForDepd } from '../hooks/depd-listener.js';
import { hookProcess } from '../hooks/hook-process.js';
import { bridgeSandbox } from '../hooks/sandbox.js';
import { shared } from '../runtime/shared-state.js';

type Interest = 'scopes' | 'rules' | 'settings';

const interests = new Set<Interest>();
let hasBacklog = false;

/** Hooks the process, and from now on takes warnings over rather than passing them through. */
export function engage(): void {
  if (!shared.engaged) {
    shared.engaged = true;
    hasBacklog = true;
    shared.nextTick(() => {
      hasBacklog = false;
    });
  }
  hookProcess();
  bridgeSandbox();
}

/** Says whether one part of tswarn has a use for warnings just now. */
export function setInterest(interest: Interest, isInterested: boolean): void {
  if (isInterested) {
    interests.add(interest);
    engage();
  } else interests.delete(interest);
  listenForDepd(interests.size > 0);
}

export function hasInterest(): boolean {
  return interests.size > 0;
}

/** Whether Node may still deliver events for warnings from before `engage()`, which later rules must not touch. */
export function isBacklogDraining(): boolean {
  return hasBacklog;
}
