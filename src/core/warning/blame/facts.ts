// Derives facts about a warning's origin from its stack and from package.json files. Rules match on these facts.
// hints.ts adds guesses on top of them.

import { type OwningPackage, owningPackageOf } from '../../../base/packages/owning-package.js';
import { toPath } from '../../../base/packages/paths.js';
import { isNodeCode, type Kind } from '../kind.js';
import type { Component } from '../place.js';
import type { Frame } from '../stack/frames.js';
import { withoutWrappers } from '../stack/wrappers.js';
import { loadingFrame, warnsFromTopLevel } from './loading.js';
import { findSite, loadingBuiltIn, type Stacklevel, withoutLoaderHooks } from './site.js';

/** What is known of a warning when it is emitted. */
export interface Evidence {
  /** The stack, from the caller of the `ctor` argument if there was one. */
  readonly frames: readonly Frame[];
  /** The top of the stack, ignoring the `ctor` argument. */
  readonly top: readonly Frame[];
  /** True for the stack of the running call. False for the stack that an error was created with. */
  readonly isLive: boolean;
  /**
   * The frames of a spy or tracer that were cut from the stack. A baseline of an older version may name one of them.
   */
  readonly wrapperFrames: readonly Frame[];
  readonly builtIn: string | undefined;
  readonly stacklevel: Stacklevel;
  readonly kind: Kind;
  readonly message: string;
  /** The file that created the `util.deprecate` or depd wrapper. */
  readonly wrapperFile: string | undefined;
  /** The emitted error's own stack, which may have the project's line when `frames` does not. */
  otherFrames(): readonly Frame[];
  readonly componentOf: ((emittingPackage: OwningPackage | undefined) => Component | undefined) | undefined;
}

export type OnceBy = 'Node' | 'util.deprecate' | 'process-warning' | 'depd';

export interface Facts {
  readonly evidence: Evidence;
  /** The stack without module loader hooks, and without packages that only forward a call. */
  readonly frames: readonly Frame[];
  /**
   * `frames` from the site onwards. The site is the frame that the warning points at. Empty if it is not on the stack.
   */
  readonly fromSite: readonly Frame[];
  /** The built-in module that warns as it loads. */
  readonly builtIn: string | undefined;
  readonly isByNode: boolean;
  /** The package that emitted the warning. For a warning from Node, the package that called Node. */
  readonly emittingPackage: OwningPackage | undefined;
  /** The frame whose call the warning is about, if the captured stack reaches that far. */
  readonly culprit: Frame | undefined;
  /** The mechanism that will suppress a second occurrence of this warning, if any. */
  readonly onceBy: OnceBy | undefined;
  readonly component: Component | undefined;
  /** False when a deeper stack could give a better answer. */
  readonly isFinal: boolean;
}

export function readFacts(evidence: Evidence): Facts {
  const { top, stacklevel, kind } = evidence;
  const wrapperFile = evidence.wrapperFile && toPath(evidence.wrapperFile);
  const wrapperPackage = wrapperFile === undefined ? undefined : owningPackageOf(wrapperFile);
  const frames = withoutWrappers(withoutLoaderHooks(evidence.frames), wrapperPackage);
  const builtIn = evidence.builtIn ?? loadingBuiltIn(frames);
  const named = findSite(frames, stacklevel, builtIn);
  // A package that warns from its own timer has no outside caller, so its own line is the site.
  const site = named ?? (stacklevel === 'caller' ? findSite(frames, 1) : undefined);
  const fromSite = site === undefined ? [] : frames.slice(frames.indexOf(site));

  const emitter = top.find((frame) => frame.role !== 'helper');
  const isByNode = wrapperFile === undefined && (emitter?.role !== 'user' || isNodeCode(kind.code));
  const emittingPackage =
    wrapperFile === undefined ? (isByNode ? site : findEmittingFrame(top))?.owningPackage : wrapperPackage;
  const onceBy = findOnceBy(top, wrapperFile, isByNode && kind.code !== undefined);

  // The package whose own frames lie between the warning and the call that it is about.
  const calledPackage = isByNode ? undefined : wrapperFile === undefined ? emitter?.owningPackage : wrapperPackage;
  // When the project uses depd itself, the warning is about the first frame outside the file that called depd.
  const isOwnDepd = calledPackage === undefined && onceBy === 'depd' && site?.script === wrapperFile;
  const culprit = isOwnDepd
    ? firstOfProject(fromSite.filter(({ script }) => script !== wrapperFile))
    : findCulprit(fromSite, calledPackage);

  // React knows the current component only during this call, so it is asked now.
  const component = evidence.componentOf?.(emittingPackage);
  const isFinal = named !== undefined && culprit !== undefined && isSettled(frames);
  return { evidence, frames, fromSite, builtIn, isByNode, emittingPackage, culprit, onceBy, component, isFinal };
}

export function firstOfProject(frames: readonly Frame[]): Frame | undefined {
  return frames.find(({ role, owningPackage }) => role === 'user' && owningPackage === undefined);
}

/**
 * A warning from Node is about the site itself. A warning from a package is about the first frame outside that package.
 */
function findCulprit(fromSite: readonly Frame[], emitter: OwningPackage | undefined): Frame | undefined {
  const [site] = fromSite;
  if (emitter === undefined || site?.package !== emitter.name) return site;
  if (warnsFromTopLevel(fromSite, emitter)) return loadingFrame(fromSite, emitter);
  return fromSite.find((frame) => frame.role === 'user' && frame.package !== emitter.name);
}

/**
 * Whether the stack includes the project's first frame, and a deeper stack could not show that frame to be a loader
 * hook.
 */
function isSettled(frames: readonly Frame[]): boolean {
  // Evaluated code is skipped, because a baseline of an older version may name the frame behind it.
  const own = firstOfProject(frames.filter(({ isEvaluated }) => !isEvaluated));
  if (own === undefined) return false;
  const above = frames.slice(0, frames.indexOf(own));
  return own.isTopLevel || above.findLast(({ role }) => role === 'loader' || role === 'require')?.role !== 'loader';
}

function findOnceBy(top: readonly Frame[], wrapperFile: string | undefined, hasNodeCode: boolean): OnceBy | undefined {
  const helper = top.find((frame) => frame.role !== 'helper' || frame.package !== undefined)?.package;
  if (helper === 'process-warning' || helper === 'depd') return helper;
  if (wrapperFile !== undefined) return 'util.deprecate';
  return hasNodeCode ? 'Node' : undefined;
}

/** Packages that only print a message for their caller. */
const PRINT_HELPERS = new Set([
  'tiny-warning',
  'warning',
  'deprecation',
  'ts-invariant',
  'consola',
  'loglevel',
  'fancy-log',
  'rc-util',
]);
const PRINT_FUNCTION = /(^|\.)_?(print|emit|log|show)?(warn(ing)?|deprecat(e|ion)(Warning)?)(Once)?$/i;

/**
 * The frame that decided to warn: the first on the stack that is not a helper. It is a frame of Node if Node warned.
 */
function findEmittingFrame(top: readonly Frame[]): Frame | undefined {
  const frames = top.filter((frame) => frame.role !== 'helper');
  const [first] = frames;
  if (first?.package === undefined) return first;
  const end = frames.findIndex((frame) => frame.package !== first.package);
  const next = frames[end];
  if (next?.role !== 'user') return first;
  // A function named like `warn()` that another package calls is a helper too. If the project calls it, it is not,
  // since that function may be the deprecated one.
  const isNamedSo =
    next.package !== undefined && frames.slice(0, end).every(({ functionName }) => PRINT_FUNCTION.test(functionName));
  return PRINT_HELPERS.has(first.package) || isNamedSo ? findEmittingFrame(frames.slice(end)) : first;
}
