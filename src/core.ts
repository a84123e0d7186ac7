// Everything that has state. Other installed versions call these exports too, so they only ever grow.
import { bridgeSandbox } from './hooks/sandbox.js';
import { coreHandlers } from './intercept/handlers.js';
import { shared } from './runtime/shared-state.js';
import { adoptPreload } from './startup/install.js';

export * as api from './api.js';
export { attachRunner } from './runners/lifecycle.js';
export { adoptPreload };

/** Puts the core behind whatever hooks there are. It patches nothing by itself. */
export function connect(): void {
  shared.handlers ??= coreHandlers;
  adoptPreload();
  bridgeSandbox();
}
