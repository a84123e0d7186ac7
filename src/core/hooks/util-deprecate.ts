import { callSites } from '../../base/runtime/call-sites.js';
import { noteMaker } from '../../base/runtime/makers.js';
import { type Callable, isHooked, shared } from '../../base/runtime/shared-state.js';
import { patch, type Undo } from './patch.js';

/** Hooks `util.deprecate`, to learn which file makes each wrapper. The wrapper itself stays Node's own. */
export function hookDeprecate(): Undo {
  const util = process.getBuiltinModule('node:util');
  const underneath = util.deprecate;

  function deprecate(this: unknown, target: Callable, message: string, code?: string, ...rest: unknown[]): Callable {
    const wrapper: Callable = Reflect.apply(underneath, this, [target, message, code, ...rest]);
    if (typeof message !== 'string' || !isHooked()) return wrapper;
    const file = callSites(deprecate, 1)[0]?.getFileName();
    if (file) noteMaker(message, code, file);
    return shared.rewrap?.(wrapper, target, message, code) ?? wrapper;
  }

  Object.defineProperty(deprecate, 'length', { value: underneath.length });
  return patch(util, 'deprecate', deprecate);
}
