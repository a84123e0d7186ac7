import { syncBuiltinESMExports } from 'node:module';
import { shared } from '../runtime/shared-state.js';
import { hookDeprecate } from './deprecate.js';
import { hookEmit, isEmitUnhooked } from './emit.js';
import { hookEmitWarning, isEmitWarningUnhooked } from './emit-warning.js';

/** Hooks the process once, whichever copy of tswarn asks. Asked again, it mends a hook that has been dropped. */
export function hookProcess(): void {
  if (shared.hooks !== undefined) {
    shared.hooks.repair();
    return;
  }
  const undos = { emitWarning: hookEmitWarning(), emit: hookEmit(), deprecate: hookDeprecate() };
  // Otherwise `import { emitWarning } from 'node:process'` would keep the old function.
  syncBuiltinESMExports();

  shared.hooks = {
    repair() {
      if (isEmitUnhooked()) {
        undos.emit();
        undos.emit = hookEmit();
      }
      if (isEmitWarningUnhooked()) {
        undos.emitWarning();
        undos.emitWarning = hookEmitWarning();
        syncBuiltinESMExports();
      }
    },
    undo() {
      for (const undo of Object.values(undos)) undo();
      syncBuiltinESMExports();
      shared.hooks = undefined;
      shared.engaged = false;
    },
  };
}
