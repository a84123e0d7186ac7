// Node emits some deprecations only if the caller is outside `node_modules`. To decide, it looks at the first few stack
// frames and skips scripts without a name. A probe's wrapper must not change that decision. So the wrappers are
// compiled as a nameless script. When a package is the caller, its frame could be pushed out of the inspected range, so
// the call goes through a frame in tswarn's own package. See `isInsideNodeModules` in
// https://github.com/nodejs/node/blob/v24.0.0/lib/url.js

import { lazy } from '../../base/runtime/memoize.js';
import type { Callable } from '../../base/runtime/shared-state.js';

/**
 * Called before the original function. `callee` is the wrapper. Returns the calling file, if the call is deprecated.
 */
type Observer = (callee: Callable, self: unknown, args: unknown[]) => string | null | undefined;

interface Wrappers {
  /** The `apply` trap of a proxy. */
  trap(observe: Observer): (target: Callable, self: unknown, args: unknown[]) => unknown;
  require(observe: Observer, underneath: Callable): Callable;
}

const SOURCE = `'use strict'; (applyFor) => ({
  trap: (observe) => function apply(target, self, args) {
    return applyFor(observe(apply, self, args))(target, self, args);
  },
  require: (observe, underneath) => function require(...args) {
    return applyFor(observe(require, this, args))(underneath, this, args);
  },
})`;

export const unseenWrappers: () => Wrappers = lazy(() =>
  process.getBuiltinModule('node:vm').runInThisContext(SOURCE, { filename: '' })(applyFor),
);

function applyFor(file: ReturnType<Observer>): typeof applyAsPackage {
  return file?.includes('node_modules') ? applyAsPackage : Reflect.apply;
}

function applyAsPackage(target: Callable, self: unknown, args: unknown[]): unknown {
  return Reflect.apply(target, self, args);
}
