import { type Callable, type EmitWarningHook, handlers, shared } from '../../base/runtime/shared-state.js';
import { patch, type Undo } from './patch.js';

/** Hooks `process.emitWarning`: the one place where the site is on the stack and a throw reaches the caller. */
export function hookEmitWarning(): Undo {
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

/** Whether Node's own function is back in place, as after a stub that is older than the hook has been restored. */
export function isEmitWarningUnhooked(): boolean {
  if (process.emitWarning === lastChecked) return false;
  if (isNodes(process.emitWarning)) return true;
  lastChecked = process.emitWarning;
  return false;
}

let lastChecked: Callable | undefined;

function isNodes(candidate: Callable): boolean {
  return Function.prototype.toString.call(candidate).includes('process.nextTick(doEmitWarning');
}
