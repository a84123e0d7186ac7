// Node gives some deprecations only if their caller is outside `node_modules`. It looks at the first few frames, and passes
// over a script that has no name. A wrapper's frame must not change its answer. So for the project's call the wrapper is in
// such a script, and for a package's call, which it may push out of view, it adds a frame in tswarn's own package.
// See `isInsideNodeModules` in https://github.com/nodejs/node/blob/v24.0.0/lib/url.js

import { lazy } from '../../base/runtime/memoize.js';
import type { Callable } from '../../base/runtime/shared-state.js';

/** Called before the function underneath, with the wrapper to take a stack from. Returns the calling file, if it matters. */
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
