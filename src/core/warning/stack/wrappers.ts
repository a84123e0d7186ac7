// Removes the frames of code that only forwards a call, such as a spy or a tracer.

import { types } from 'node:util';
import { deprecationOf } from '../../../base/deprecations/look-up.js';
import { locate } from '../../../base/deprecations/probe.js';
import { declares, isUsedBy } from '../../../base/packages/dependencies.js';
import { importsOfName } from '../../../base/packages/importers.js';
import { requirersOf } from '../../../base/packages/load-graph.js';
import type { OwningPackage } from '../../../base/packages/owning-package.js';
import { callSites } from '../../../base/runtime/call-sites.js';
import { memoize } from '../../../base/runtime/memoize.js';
import { ownPatches } from '../../../base/runtime/own-code.js';
import type { Callable } from '../../../base/runtime/shared-state.js';
import { type Frame, liveFrames } from './frames.js';

/** The most frames that are searched for the end of a wrapper at which V8 cannot cut the stack. */
export const WRAPPER_DEPTH = 12;

/**
 * The spy or patch that has replaced the Node function with this deprecation code, if the running call came through
 * one.
 */
export function wrapperFor(code: string | undefined): Callable | undefined {
  const current = (deprecationOf(code)?.probes ?? []).flatMap((probe): Callable[] => {
    const [target, key] = probe.type === 'call' ? locate(probe) : [];
    const value = target && Object.getOwnPropertyDescriptor(target, key as string)?.value;
    return typeof value === 'function' && !ownPatches.has(value) ? [value] : [];
  });
  return current.find((each) => !isOpaque(each) && callSites(each, 1).length > 0) ?? current.find(isOpaque);
}

/** Whether a function is a proxy or a bound function from outside tswarn. Neither has a stack frame of its own. */
export function isOpaque(value: unknown): boolean {
  return (
    typeof value === 'function' &&
    !ownPatches.has(value) &&
    (types.isProxy(value) || String(value.name).startsWith('bound '))
  );
}

/**
 * The frames from the wrapper's caller onwards. Empty if the call did not come through the wrapper. `callee` is the
 * function that the wrapper calls.
 */
export function framesOutside(wrapper: Callable, callee: Callable, depth: number): Frame[] {
  if (!isOpaque(wrapper)) return liveFrames(wrapper, depth);
  const frames = liveFrames(callee, depth + WRAPPER_DEPTH);
  const first = frames.findIndex(({ role }) => role === 'user');
  const name = frames[first]?.package;
  // The mocks of node:test are proxies whose handlers are in Node itself.
  const isNodes = frames.slice(0, first).some(({ script }) => script.includes('/test_runner/'));
  const end = isNodes
    ? first
    : frames.findIndex((frame, index) => index > first && frame.role === 'user' && (!name || frame.package !== name));
  return end < 0 ? [] : frames.slice(end, end + depth);
}

/**
 * Removes packages that only forward a call. In A → B → C, B is such a package if it neither declares nor loads C, and
 * A is the project or declares C. `wrapperPackage` is the C of a deprecation wrapper that has no frame.
 */
export function withoutWrappers(frames: readonly Frame[], wrapperPackage: OwningPackage | undefined): readonly Frame[] {
  const wrappers = new Set<Frame>();
  let inner = wrapperPackage;
  let unrelatedFrames: Frame[] = [];
  for (const frame of frames) {
    const { role, owningPackage, isTopLevel } = frame;
    if (role !== 'user') continue;
    if (owningPackage !== undefined && inner !== undefined && !isTopLevel && !knows(frame, owningPackage, inner)) {
      unrelatedFrames.push(frame);
      continue;
    }
    // In C → B → C, B is a plugin of C and makes the call itself, so its frames stay.
    const isCaller =
      owningPackage === undefined ||
      (inner !== undefined && owningPackage.name !== inner.name && declares(owningPackage, inner.name));
    if (isCaller) for (const unrelated of unrelatedFrames) wrappers.add(unrelated);
    [inner, unrelatedFrames] = [owningPackage, []];
  }
  return wrappers.size === 0 ? frames : frames.filter((frame) => !wrappers.has(frame));
}

/** Whether all these frames are user code, and a deeper stack could not show one of them to be a wrapper's. */
export function hasNoWrapper(frames: readonly Frame[]): boolean {
  return frames.every((frame, index) => {
    const [owningPackage, inner] = [frame.owningPackage, frames[index - 1]?.owningPackage];
    return (
      frame.role === 'user' &&
      (owningPackage === undefined || inner === undefined || knows(frame, owningPackage, inner))
    );
  });
}

function knows({ script }: Frame, outer: OwningPackage, inner: OwningPackage): boolean {
  if (outer.name === inner.name || declares(outer, inner.name) || isUsedBy(inner, outer)) return true;
  return importsOfName(script, inner.name).length > 0 || hasRequired(`${outer.folder}\0${inner.folder}`);
}

const hasRequired = memoize((key) => {
  const [outer, inner = ''] = key.split('\0');
  return requirersOf(inner).some(({ folder }) => folder === outer);
});
