// The core: all that the library needs. Other installed versions call these exports too, so never remove one.

import { rememberNativeFs } from '../base/runtime/built-ins.js';
import { shared } from '../base/runtime/shared-state.js';
import { keepStubsOutOfNamedImports } from '../core/hooks/named-imports.js';
import { bridgeSandbox } from '../core/hooks/sandbox.js';
import { hookConsolesIfWanted } from '../core/sources/console.js';
import { coreHandlers } from '../core/sources/handlers.js';
import type { Lifecycle, SuitePath } from '../testing/lifecycle/runner.js';
import { setUpChunk } from './install.js';

// For the later chunks of this same build: see scripts/build.mjs.
export { markers } from '../base/runtime/own-code.js';
export { checkMatcher } from '../core/api/assertions.js';
export * as api from './api.js';
export { setUpChunk };

/**
 * Incremented when the core gains a feature that another copy may need to detect. The first release has no such export.
 */
export const generation = 3;

/** Connects the core to the hooks that are already installed. It does not hook anything itself. */
export function connect(): void {
  shared.handlers ??= coreHandlers;
  keepStubsOutOfNamedImports();
  rememberNativeFs();
  adoptPreload();
  bridgeSandbox();
  hookConsolesIfWanted();
}

/** Applies the settings that the preload read before the core was loaded. */
export function adoptPreload(): void {
  if (shared.preloaded !== undefined) setUpChunk().adoptPreload();
}

/** Makes this thread part of a test run, once, and returns the lifecycle object that an adapter calls. */
export function attachRunner(locate?: () => SuitePath): Lifecycle {
  return setUpChunk().attachRunner(locate);
}
