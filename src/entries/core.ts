// All that the library needs. Other installed versions call these exports too, so they only ever grow.

import { rememberNativeFs } from '../base/runtime/node-binding.js';
import { shared } from '../base/runtime/shared-state.js';
import { keepStubsOutOfNamedImports } from '../core/hooks/named-imports.js';
import { bridgeSandbox } from '../core/hooks/sandbox.js';
import { hookConsolesIfWanted } from '../core/sources/console.js';
import { coreHandlers } from '../core/sources/handlers.js';
import type { Lifecycle, SuitePath } from '../testing/lifecycle/runner.js';
import { runPart, setUpPart } from './parts.js';

export * as api from './api.js';

/** Goes up when a core gains something that another copy may have to ask about. The first had none. */
export const generation = 2;

/** Puts the core behind whatever hooks there are. It patches nothing by itself. */
export function connect(): void {
  shared.handlers ??= coreHandlers;
  keepStubsOutOfNamedImports();
  rememberNativeFs();
  adoptPreload();
  bridgeSandbox();
  hookConsolesIfWanted();
}

/** Takes up the settings that the preload read before the core was loaded. */
export function adoptPreload(): void {
  if (shared.preloaded !== undefined) setUpPart().adoptPreload();
}

/** Turns this thread into part of a test run, once, and returns the life cycle for an adapter to drive. */
export function attachRunner(locate?: () => SuitePath): Lifecycle {
  return runPart().attachRunner(locate, setUpPart().setBase);
}
