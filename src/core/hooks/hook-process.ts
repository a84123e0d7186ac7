import { shared } from '../../base/runtime/shared-state.js';
import { updateNamedImports } from './patch.js';
import { hookEmit, isEmitUnhooked } from './process-emit.js';
import { hookEmitWarning, isEmitWarningUnhooked } from './process-emit-warning.js';
import { hookDeprecate } from './util-deprecate.js';

/** Hooks the process once, whichever copy of tswarn asks. Asked again, it mends a hook that has been dropped. */
export function hookProcess(): void {
  if (shared.hooks !== undefined) {
    shared.hooks.repair();
    return;
  }
  const undos = { emitWarning: hookEmitWarning(), emit: hookEmit(), deprecate: hookDeprecate() };
  updateNamedImports();

  shared.hooks = {
    repair() {
      if (isEmitUnhooked()) {
        undos.emit();
        undos.emit = hookEmit();
      }
      if (isEmitWarningUnhooked()) {
        undos.emitWarning();
        undos.emitWarning = hookEmitWarning();
        updateNamedImports();
      }
    },
    undo() {
      for (const undo of Object.values(undos)) undo();
      shared.unhookListenerCount?.();
      updateNamedImports();
      shared.hooks = shared.unhookListenerCount = undefined;
      shared.engaged = false;
    },
  };
}
