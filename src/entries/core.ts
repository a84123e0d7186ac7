// Everything that has state. Other installed versions call these exports too, so they only ever grow.

import { keepStubsOutOfNamedImports } from '../hooks/named-imports.js';
import { landmarks } from '../runtime/own-code.js';
import { hookConsolesIfWanted } from '../sources/console.js';
import '../runtime/own-code.js';
import { bridgeSandbox } from '../hooks/sandbox.js';
import { rememberNativeFs } from '../runtime/node-binding.js';
import { shared } from '../runtime/shared-state.js';
import { coreHandlers } from '../sources/handlers.js';
import { adoptPreload } from '../startup/install.js';

export { attachRunner } from '../test-lifecycle/lifecycle.js';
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
