import { callSites } from '../../base/runtime/call-sites.js';
import { type Callable, type EmitWarningHook, handlers, isHooked, shared } from '../../base/runtime/shared-state.js';
import { recordWrapperFile } from '../../base/runtime/wrapper-files.js';
import { patch, type Undo, updateNamedImports } from './patch.js';
import { hookEmit, isEmitUnhooked } from './process-emit.js';

/** Installs the hooks on `process`, once for all copies of tswarn. Later calls reinstall any hook that was removed. */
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

/** Hooks `process.emitWarning`. Only here is the emitting line on the stack, and can a throw reach the caller. */
function hookEmitWarning(): Undo {
  const underneath = process.emitWarning;
  let isLive = true;

  // Node cuts a warning's stack at `process.emitWarning`, so this frame stays out of `--trace-warnings`.
  // See `createWarningObject` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/process/warning.js
  function emitWarning(this: unknown, warning: unknown, type: unknown, code: unknown, ctor: unknown): unknown {
    if (isLive && (shared.handlers ?? handlers())?.emitWarning(hook, warning, type, code, ctor)) return undefined;
    // biome-ignore lint/complexity/noArguments: a patch underneath may count them
    return Reflect.apply(underneath, this, arguments);
  }

  const hook: EmitWarningHook = { wrapper: emitWarning, foreign: isNodes(underneath) ? undefined : underneath };
  const restore = patch(process, 'emitWarning', emitWarning);
  return () => {
    isLive = false;
    restore();
  };
}

/** Whether Node's own function is back in place. This happens when a stub from before the hook is restored. */
function isEmitWarningUnhooked(): boolean {
  if (process.emitWarning === lastChecked) return false;
  if (isNodes(process.emitWarning)) return true;
  lastChecked = process.emitWarning;
  return false;
}

let lastChecked: Callable | undefined;

function isNodes(candidate: Callable): boolean {
  return Function.prototype.toString.call(candidate).includes('process.nextTick(doEmitWarning');
}

/**
 * Hooks `util.deprecate` to record which file creates each deprecation wrapper. It returns Node's own wrapper, unless
 * `everyCall` is on.
 */
function hookDeprecate(): Undo {
  const util = process.getBuiltinModule('node:util');
  const underneath = util.deprecate;

  function deprecate(this: unknown, target: Callable, message: string, code?: string, ...rest: unknown[]): Callable {
    const wrapper: Callable = Reflect.apply(underneath, this, [target, message, code, ...rest]);
    if (typeof message !== 'string' || !isHooked()) return wrapper;
    const file = callSites(deprecate, 1)[0]?.getFileName();
    if (file) recordWrapperFile(message, code, file);
    return shared.rewrap?.(wrapper, target, message, code) ?? wrapper;
  }

  Object.defineProperty(deprecate, 'length', { value: underneath.length });
  return patch(util, 'deprecate', deprecate);
}
