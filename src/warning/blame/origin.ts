import { type Holder, holderOf } from '../../packages/holder.js';
import { toPath } from '../../packages/paths.js';
import type { Component } from '../component.js';
import { isNodeCode, type Kind } from '../kind.js';
import type { Place } from '../place.js';
import { sourceLine, withinFile } from '../source-line.js';
import type { Frame } from '../stack/frames.js';
import { withoutWrappers } from '../stack/wrappers.js';
import { importPlace, isSaidOnLoad, loadingFrame, loadingLine } from './loading.js';
import { blameBehind, blameForValue } from './passing-on.js';
import { findRaiser } from './raiser.js';
import { findSite, loadingBuiltIn, withoutLoaderHooks } from './site.js';
import { findVia } from './via.js';

/** What is known of a warning when it is emitted. */
export interface Evidence {
  /** The stack, after any `ctor`. */
  readonly frames: readonly Frame[];
  /** The top of the stack, before any `ctor`. */
  readonly top: readonly Frame[];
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

/** Where a warning came from. What takes manifests or source files to work out waits until it is asked for. */
export class Origin {
  readonly site: Place | undefined;
  /** The package that raised it. */
  readonly raiser: Holder | undefined;
  /** The blame before any guess that passes it on to the project. Rules go by this. */
  readonly directBlame: Place | undefined;
  /** Whether it is what a package says once, as it loads. */
  readonly isOnLoad: boolean;
  /** Who will not emit this warning a second time, if anyone. */
  readonly onceBy: OnceBy | undefined;
  readonly component: Component | undefined;
  /** False when a deeper stack could give a better answer. */
  readonly isFinal: boolean;

  readonly #evidence: Evidence;
  readonly #frames: readonly Frame[];
  /** From the site on. */
  readonly #below: readonly Frame[];
  readonly #isByNode: boolean;
  #blame: { place: Place | undefined } | undefined;
  #via: { names: readonly string[] | undefined } | undefined;

  constructor(evidence: Evidence) {
    const { top, stacklevel, kind, maker } = evidence;
    const makerHolder = maker === undefined ? undefined : holderOf(toPath(maker));
    const frames = withoutWrappers(withoutLoaderHooks(evidence.frames), makerHolder);
    const builtIn = evidence.builtIn ?? loadingBuiltIn(frames);
    const site = findSite(frames, stacklevel, builtIn);
    const emitter = top.find((frame) => frame.role !== 'helper');
    const isByNode = maker === undefined && (emitter?.role !== 'user' || isNodeCode(kind.code));
    this.#evidence = evidence;
    this.#frames = frames;
    this.#below = site === undefined ? [] : frames.slice(frames.indexOf(site));
    this.#isByNode = isByNode;
    this.site = site ?? (builtIn === undefined ? undefined : importPlace(builtIn));
    this.raiser = maker === undefined ? (isByNode ? site : findRaiser(top))?.holder : makerHolder;
    // This is asked now, while the raiser still knows what it is working on.
    this.component = evidence.componentOf?.(this.raiser);
    this.onceBy = onceBy(top, maker, isByNode && kind.code !== undefined);

    const emittingPackage = isByNode ? undefined : maker === undefined ? emitter?.holder : this.raiser;
    const direct = this.#findDirectBlame(emittingPackage);
    this.directBlame = direct ?? this.site;
    this.isOnLoad = !isByNode && this.raiser !== undefined && isSaidOnLoad(frames, this.raiser);
    this.isFinal = direct !== undefined && isSettled(frames);
  }

  /** The line to change. */
  get blame(): Place | undefined {
    this.#blame ??= { place: withinFile(this.#findBlame()) };
    return this.#blame.place;
  }

  /** The nearest line of the project's own code that led to it. */
  get caller(): Place | undefined {
    const { blame } = this;
    if (blame?.package === undefined) return blame;
    const found = firstOfProject(this.#below) ?? firstOfProject(this.#evidence.otherFrames());
    return found ?? (this.isFromModuleBody ? importPlace(this.via?.[0] ?? blame.package) : undefined);
  }

  /** Whether the stack has the site, which otherwise is unknown or was found in the source. */
  get isSiteOnStack(): boolean {
    return this.#below.length > 0;
  }

  /** The lines that are to do with it, likeliest first: the blame, the site, and the stack as far as the project's line. */
  get lines(): Pick<Place, 'filename' | 'lineno'>[] {
    const users = this.#evidence.frames.filter(({ role }) => role === 'user');
    const ends = [this.site, this.directBlame, firstOfProject(this.#below) ?? users.at(-1)];
    const stack = users.slice(0, Math.max(...ends.map((end) => users.indexOf(end as Frame))) + 1);
    const wrappers = this.#evidence.wrapperFrames.filter(
      (frame) => frame.role === 'user' && frame.package !== undefined,
    );
    return [this.blame, this.directBlame, this.site, ...stack, ...wrappers].flatMap(placesOf);
  }

  /** Whether a module that is loading gave it, as against a function that can be called again. */
  get isFromModuleBody(): boolean {
    return this.isOnLoad || this.#below.some(({ isTopLevel }) => isTopLevel);
  }

  get line(): string | undefined {
    return sourceLine(this.site);
  }

  get via(): readonly string[] | undefined {
    const blamed = this.blame?.package === undefined ? undefined : (this.blame as Frame);
    this.#via ??= { names: blamed && findVia(blamed, this.#frames, firstOfProject(this.#below)) };
    return this.#via.names;
  }

  /** Node objects to the site itself, and a package to the first frame outside it. So does depd, for the project's file. */
  #findDirectBlame(emittingPackage: Holder | undefined): Frame | undefined {
    const [site] = this.#below;
    const maker = this.#evidence.maker && toPath(this.#evidence.maker);
    if (site !== undefined && emittingPackage === undefined && this.onceBy === 'depd' && site.script === maker) {
      return firstOfProject(this.#below.filter(({ script }) => script !== maker));
    }
    if (emittingPackage === undefined || site?.package !== emittingPackage.name) return site;
    if (isSaidOnLoad(this.#below, emittingPackage)) return loadingFrame(this.#below, emittingPackage);
    return this.#below.find((frame) => frame.role === 'user' && frame.package !== emittingPackage.name);
  }

  #findBlame(): Place | undefined {
    const { raiser, directBlame } = this;
    const { kind, message, otherFrames } = this.#evidence;
    const [site] = this.#below;
    const ofComponent = this.component?.blame === 'caller' ? firstOfProject(this.#below) : this.component?.blame;
    if (ofComponent !== undefined) return ofComponent;
    if (site === undefined || directBlame?.package === undefined) {
      return directBlame === site || !this.isOnLoad ? directBlame : loadingLine(directBlame as Frame, raiser as Holder);
    }
    if (this.#isByNode) return blameForValue(this.#below, kind) ?? site;
    // A package that the stack does not pass through has had its wrapper called, or has named the line itself.
    if (raiser === undefined || !this.#below.some((frame) => frame.package === raiser.name)) return directBlame;
    if (this.isOnLoad) return loadingLine(loadingFrame(this.#below, raiser), raiser) ?? site;
    const own = this.#below.find((frame) => frame.package === raiser.name);
    return blameBehind(this.#below, raiser, message) ?? firstOfProject(otherFrames()) ?? own;
  }
}

export type OnceBy = 'Node' | 'util.deprecate' | 'process-warning' | 'depd';

/** A place, and where Node or the program's stack formatter puts it, if that is elsewhere. */
export function placesOf(place: Place | undefined): Pick<Place, 'filename' | 'lineno'>[] {
  const { reported } = (place ?? {}) as Partial<Frame>;
  return place === undefined ? [] : reported === undefined ? [place] : [place, reported];
}

function firstOfProject(frames: readonly Frame[]): Frame | undefined {
  return frames.find(({ role, holder }) => role === 'user' && holder === undefined);
}

/** Whether the project's first frame is there, and cannot turn out to be a hook on the loader. */
function isSettled(frames: readonly Frame[]): boolean {
  const own = firstOfProject(frames);
  const above = own && frames.slice(0, frames.indexOf(own));
  return (
    above !== undefined &&
    (own?.isTopLevel || above.findLast(({ role }) => role === 'loader' || role === 'require')?.role !== 'loader')
  );
}

function onceBy(top: readonly Frame[], maker: string | undefined, isNodeCode: boolean): OnceBy | undefined {
  const helper = top.find((frame) => frame.role !== 'helper' || frame.package !== undefined)?.package;
  if (helper === 'process-warning' || helper === 'depd') return helper;
  if (maker !== undefined) return 'util.deprecate';
  return isNodeCode ? 'Node' : undefined;
}
