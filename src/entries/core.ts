// Everything that has state. Other installed versions call these exports too, so they only ever grow.

import { landmarks } from '../base/runtime/own-code.js';
import { keepStubsOutOfNamedImports } from '../core/hooks/named-imports.js';
import { hookConsolesIfWanted } from '../core/sources/console.js';
import '../base/runtime/own-code.js';
import { rememberNativeFs } from '../base/runtime/node-binding.js';
import { shared } from '../base/runtime/shared-state.js';
import { bridgeSandbox } from '../core/hooks/sandbox.js';
import { coreHandlers } from '../core/sources/handlers.js';
import { adoptPreload } from './startup/install.js';

export { attachRunner } from '../testing/lifecycle/lifecycle.js';
export * as api from './api.js';
export { adoptPreload };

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

landmarks.last = (probe) => probe();
