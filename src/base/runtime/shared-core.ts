// The only place that loads the core, and so the only file in `base` that refers to `entries`.
import { loadChunk } from './code-cache.js';
import { hostProcess, isSandboxed, shared } from './shared-state.js';
import { loadWithoutStubs } from './stubs.js';

export type Core = typeof import('../../entries/core.js');

/**
 * Returns the core of this thread. The first copy of tswarn to ask loads its own. All others use that one, be they ESM
 * or CommonJS, another installed version, or inside a test sandbox, so that they share state and classes.
 */
export function sharedCore(isPreload = false): Core {
  if (isSandboxed)
    shared.sandbox = { ...(shared.sandbox?.process === process && shared.sandbox), process, Error, Array, console };
  // Prefer the preload's core, since the application chose that version and this copy may belong to a dependency. The
  // exception is a preload from the first release.
  if (shared.core === undefined && !isPreload && !isOlderPreload()) shared.loadCore?.();
  shared.core ??= loadWithoutStubs(loadCore);
  const core = shared.core as Core;
  core.connect();
  if (isOlderCore(core)) olderCopy().warnOfOlderCore();
  return core;
}

/** Whether this core is from the first release, which lacks the settings and classes that were added later. */
export function isOlderCore(core: object): boolean {
  return !('generation' in core);
}

export function isOlderPreload(): boolean {
  return shared.preloaded !== undefined && !('specifierRules' in (shared.preloaded as object));
}

export function olderCopy(): typeof import('../../entries/older-copy.js') {
  return loadWithoutStubs(() => require('../../entries/older-copy.js'));
}

function loadCore(): Core {
  // A sandbox discards its modules after each test file, so the core is loaded with Node's own loader.
  return isSandboxed
    ? hostProcess.getBuiltinModule('node:module').createRequire(__filename)('./core.js')
    : loadChunk('core.js', () => require('../../entries/core.js'));
}
