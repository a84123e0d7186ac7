// The one place that loads the core. It serves every wing, and so is the one file that names bundles above it.
import { loadPastStubs } from './late-load.js';
import { hostProcess, isSandboxed, shared } from './shared-state.js';

export type Core = typeof import('../../entries/core.js');

/**
 * The one core of this thread. Whichever copy of tswarn asks first loads its own, and the rest use that: ESM
 * and CJS, a second installed version, a test sandbox. So they share their state and their classes.
 */
export function sharedCore(isPreload = false): Core {
  if (isSandboxed)
    shared.sandbox = { ...(shared.sandbox?.process === process && shared.sandbox), process, Error, Array, console };
  // The preload's is the application's choice, where this copy may be some dependency's. But not if it is older.
  if (shared.core === undefined && !isPreload && !isOlderPreload()) shared.loadCore?.();
  shared.core ??= loadPastStubs(loadCore);
  const core = shared.core as Core;
  core.connect();
  if (isOlderCore(core)) olderCopy().tellOfOlderCore();
  return core;
}

/** Whether this is the core of the first release, which has none of the settings and classes that came later. */
export function isOlderCore(core: object): boolean {
  return !('generation' in core);
}

export function isOlderPreload(): boolean {
  return shared.preloaded !== undefined && !('specifierRules' in (shared.preloaded as object));
}

export function olderCopy(): typeof import('../../entries/older-copy.js') {
  return loadPastStubs(() => require('../../entries/older-copy.js'));
}

function loadCore(): Core {
  // A sandbox's modules die with their test file, so there Node's own loader has to do it.
  return isSandboxed
    ? hostProcess.getBuiltinModule('node:module').createRequire(__filename)('./core.js')
    : require('../../entries/core.js');
}
