// What the stack and the manifests say of a warning. Rules go by these facts, and hints.ts starts from them.

import { type Holder, holderOf } from '../../../base/packages/holder.js';
import { toPath } from '../../../base/packages/paths.js';
import type { Component } from '../component.js';
import { isNodeCode, type Kind } from '../kind.js';
import type { Frame } from '../stack/frames.js';
import { withoutWrappers } from '../stack/wrappers.js';
import { isSaidByBody, loadingFrame } from './loading.js';
import { findRaiser } from './raiser.js';
import { findSite, loadingBuiltIn, withoutLoaderHooks } from './site.js';

/** What is known of a warning when it is emitted. */
export interface Evidence {
  /** The stack, after any `ctor`. */
  readonly frames: readonly Frame[];
  /** The top of the stack, before any `ctor`. */
  readonly top: readonly Frame[];
  /** False for the stack that an error was made with, as against that of the running call. */
  readonly isLive: boolean;
  /** The frames that were cut off with a wrapper, one of which an older version may have blamed. */
  readonly wrapperFrames: readonly Frame[];
  readonly builtIn: string | undefined;
  readonly stacklevel: number;
  readonly kind: Kind;
  readonly message: string;
  /** The file that made the `util.deprecate` or depd wrapper. */
  readonly maker: string | undefined;
  /** Another stack that may have the project's line, where this one has not: the emitted error's own. */
  otherFrames(): readonly Frame[];
  readonly componentOf: ((raiser: Holder | undefined) => Component | undefined) | undefined;
}

export type OnceBy = 'Node' | 'util.deprecate' | 'process-warning' | 'depd';

export interface Facts {
  readonly evidence: Evidence;
  /** The stack without the hooks on the loader, and without the packages that only hand a call on. */
  readonly frames: readonly Frame[];
  /** The same from the site on. Empty if the site is not on the stack. */
  readonly fromSite: readonly Frame[];
  /** The built-in module that warns as it loads. */
  readonly builtIn: string | undefined;
  readonly isByNode: boolean;
  /** The package that raised it. */
  readonly raiser: Holder | undefined;
  /** The frame that the emitter objects to, if the stack reaches that far. */
  readonly culprit: Frame | undefined;
  /** Who will not emit this warning a second time, if anyone. */
  readonly onceBy: OnceBy | undefined;
  readonly component: Component | undefined;
  /** False when a deeper stack could give a better answer. */
  readonly isFinal: boolean;
}

export function readFacts(evidence: Evidence): Facts {
  const { top, stacklevel, kind } = evidence;
  const maker = evidence.maker && toPath(evidence.maker);
  const makerHolder = maker === undefined ? undefined : holderOf(maker);
  const frames = withoutWrappers(withoutLoaderHooks(evidence.frames), makerHolder);
  const builtIn = evidence.builtIn ?? loadingBuiltIn(frames);
  const site = findSite(frames, stacklevel, builtIn);
  const fromSite = site === undefined ? [] : frames.slice(frames.indexOf(site));

  const emitter = top.find((frame) => frame.role !== 'helper');
  const isByNode = maker === undefined && (emitter?.role !== 'user' || isNodeCode(kind.code));
  const raiser = maker === undefined ? (isByNode ? site : findRaiser(top))?.holder : makerHolder;
  const onceBy = findOnceBy(top, maker, isByNode && kind.code !== undefined);

  const emittingPackage = isByNode ? undefined : maker === undefined ? emitter?.holder : raiser;
  // depd objects to the first frame outside the project's file that made it.
  const isOwnDepd = emittingPackage === undefined && onceBy === 'depd' && site?.script === maker;
  const culprit = isOwnDepd
    ? firstOfProject(fromSite.filter(({ script }) => script !== maker))
    : findCulprit(fromSite, emittingPackage);

  // This is asked now, while the raiser still knows what it is working on.
  const component = evidence.componentOf?.(raiser);
  const isFinal = culprit !== undefined && isSettled(frames);
  return { evidence, frames, fromSite, builtIn, isByNode, raiser, culprit, onceBy, component, isFinal };
}

export function firstOfProject(frames: readonly Frame[]): Frame | undefined {
  return frames.find(({ role, holder }) => role === 'user' && holder === undefined);
}

/** Node objects to the site itself, and a package to the first frame outside it. */
function findCulprit(fromSite: readonly Frame[], emitter: Holder | undefined): Frame | undefined {
  const [site] = fromSite;
  if (emitter === undefined || site?.package !== emitter.name) return site;
  if (isSaidByBody(fromSite, emitter)) return loadingFrame(fromSite, emitter);
  return fromSite.find((frame) => frame.role === 'user' && frame.package !== emitter.name);
}

/** Whether the project's first frame is there, and cannot turn out to be a hook on the loader. */
function isSettled(frames: readonly Frame[]): boolean {
  // An older version has blamed the frame behind evaluated code, which a baseline may still name.
  const own = firstOfProject(frames.filter(({ isEvaluated }) => !isEvaluated));
  if (own === undefined) return false;
  const above = frames.slice(0, frames.indexOf(own));
  return own.isTopLevel || above.findLast(({ role }) => role === 'loader' || role === 'require')?.role !== 'loader';
}

function findOnceBy(top: readonly Frame[], maker: string | undefined, hasNodeCode: boolean): OnceBy | undefined {
  const helper = top.find((frame) => frame.role !== 'helper' || frame.package !== undefined)?.package;
  if (helper === 'process-warning' || helper === 'depd') return helper;
  if (maker !== undefined) return 'util.deprecate';
  return hasNodeCode ? 'Node' : undefined;
}
