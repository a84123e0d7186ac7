// Takes out the frames of code that only hands a call on, such as a spy or a tracer.
import { types } from 'node:util';
import { deprecationOf } from '../../deprecations/look-up.js';
import { locate } from '../../deprecations/probe.js';
import { declares, isUsedBy } from '../../packages/dependencies.js';
import type { Holder } from '../../packages/holder.js';
import { callSites } from '../../runtime/call-sites.js';
import { ownPatches } from '../../runtime/own-patches.js';
import type { Callable } from '../../runtime/shared-state.js';
import { sourceLine } from '../source-line.js';
import { type Frame, liveFrames } from './frames.js';

/** How many frames a wrapper that V8 cannot cut at may take up. */
export const WRAPPER_DEPTH = 12;
const FORWARDS = /\.(apply|call)\(|\(\.\.\.[\w$]+\)/;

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

/** Without the packages that forward a call to one which they do not know. `maker` holds a wrapper that has no frame. */
export function withoutWrappers(frames: readonly Frame[], maker: Holder | undefined): readonly Frame[] {
  let inner = maker;
  let wrapper: Holder | undefined;
  return frames.filter((frame) => {
    const { role, holder, isTopLevel } = frame;
    if (role !== 'user') return true;
    const isStranger = holder !== undefined && inner !== undefined && !isTopLevel && !areRelated(holder, inner);
    const isWrapper =
      isStranger && ((wrapper !== undefined && areRelated(holder, wrapper)) || FORWARDS.test(sourceLine(frame) ?? ''));
    wrapper = isWrapper ? holder : undefined;
    if (!isWrapper) inner = holder;
    return !isWrapper;
  });
}

function areRelated(outer: Holder, inner: Holder): boolean {
  return outer.name === inner.name || declares(outer, inner.name) || isUsedBy(inner, outer);
}
