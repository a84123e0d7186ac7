// Takes out the frames of code that only hands a call on, such as a spy or a tracer.

import { types } from 'node:util';
import { deprecationOf } from '../../../base/deprecations/look-up.js';
import { locate } from '../../../base/deprecations/probe.js';
import { declares, isUsedBy } from '../../../base/packages/dependencies.js';
import type { Holder } from '../../../base/packages/holder.js';
import { importsOfName } from '../../../base/packages/importers.js';
import { requirersOf } from '../../../base/packages/load-graph.js';
import { callSites } from '../../../base/runtime/call-sites.js';
import { memoize } from '../../../base/runtime/memoize.js';
import { ownPatches } from '../../../base/runtime/own-patches.js';
import type { Callable } from '../../../base/runtime/shared-state.js';
import { type Frame, liveFrames } from './frames.js';

/** How many frames a wrapper that V8 cannot cut at may take up. */
export const WRAPPER_DEPTH = 12;

/** What is now in place of the function of Node that warns with this code, if the running call came through that. */
export function wrapperFor(code: string | undefined): Callable | undefined {
  const current = (deprecationOf(code)?.probes ?? []).flatMap((probe): Callable[] => {
    const [holder, key] = probe.type === 'call' ? locate(probe) : [];
    const value = holder && Object.getOwnPropertyDescriptor(holder, key as string)?.value;
    return typeof value === 'function' && !ownPatches.has(value) ? [value] : [];
  });
  return current.find((each) => !isOpaque(each) && callSites(each, 1).length > 0) ?? current.find(isOpaque);
}

/** Whether a function is someone else's proxy or a bound one, neither of which has a frame of its own. */
export function isOpaque(value: unknown): boolean {
  return (
    typeof value === 'function' &&
    !ownPatches.has(value) &&
    (types.isProxy(value) || String(value.name).startsWith('bound '))
  );
}

/** The frames from the caller of a wrapper on. Empty if the call did not come through it. `callee` lies beneath it. */
export function framesOutside(wrapper: Callable, callee: Callable, depth: number): Frame[] {
  if (!isOpaque(wrapper)) return liveFrames(wrapper, depth);
  const frames = liveFrames(callee, depth + WRAPPER_DEPTH);
  const first = frames.findIndex(({ role }) => role === 'user');
  const name = frames[first]?.package;
  // The mocks of node:test are proxies of Node's own.
  const isNodes = frames.slice(0, first).some(({ script }) => script.includes('/test_runner/'));
  const end = isNodes
    ? first
    : frames.findIndex((frame, index) => index > first && frame.role === 'user' && (!name || frame.package !== name));
  return end < 0 ? [] : frames.slice(end, end + depth);
}

/**
 * Without the packages that pass on a call to one which they neither declare nor load, for a caller that does know it.
 * `maker` holds a wrapper that has no frame.
 */
export function withoutWrappers(frames: readonly Frame[], maker: Holder | undefined): readonly Frame[] {
  const wrappers = new Set<Frame>();
  let inner = maker;
  let strangers: Frame[] = [];
  for (const frame of frames) {
    const { role, holder, isTopLevel } = frame;
    if (role !== 'user') continue;
    if (holder !== undefined && inner !== undefined && !isTopLevel && !knows(frame, holder, inner)) {
      strangers.push(frame);
      continue;
    }
    // Where the package itself called the strangers, they are its plugins, and the call is their own.
    const isCaller =
      holder === undefined || (inner !== undefined && holder.name !== inner.name && declares(holder, inner.name));
    if (isCaller) for (const stranger of strangers) wrappers.add(stranger);
    [inner, strangers] = [holder, []];
  }
  return wrappers.size === 0 ? frames : frames.filter((frame) => !wrappers.has(frame));
}

/** Whether these frames are all the program's, and no deeper stack could show one of them to be a wrapper's. */
export function hasNoWrapper(frames: readonly Frame[]): boolean {
  return frames.every((frame, index) => {
    const [holder, inner] = [frame.holder, frames[index - 1]?.holder];
    return frame.role === 'user' && (holder === undefined || inner === undefined || knows(frame, holder, inner));
  });
}

function knows({ script }: Frame, outer: Holder, inner: Holder): boolean {
  if (outer.name === inner.name || declares(outer, inner.name) || isUsedBy(inner, outer)) return true;
  return importsOfName(script, inner.name).length > 0 || hasRequired(`${outer.folder}\0${inner.folder}`);
}

const hasRequired = memoize((key) => {
  const [outer, inner = ''] = key.split('\0');
  return requirersOf(inner).some(({ folder }) => folder === outer);
});
