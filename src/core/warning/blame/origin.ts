import type { Holder } from '../../../base/packages/holder.js';
import { debug } from '../../../base/runtime/debug.js';
import type { Line } from '../../../base/text/line.js';
import type { Place } from '../place.js';
import { sourceLine, withinFile } from '../source-line.js';
import type { Frame } from '../stack/frames.js';
import { type Evidence, type Facts, firstOfProject, readFacts } from './facts.js';
import { HINTS } from './hints.js';
import { importPlace, isSaidByBody, isSaidFromTimer, isScheduledByBody } from './loading.js';
import { findWay, type Way } from './via.js';

/** Where a warning came from. What takes manifests or source files to work out waits until it is asked for. */
export class Origin {
  readonly facts: Facts;
  readonly site: Place | undefined;
  #blame: { place: Place | undefined; isFromSource: boolean } | undefined;
  #way: { way: Way | undefined } | undefined;

  constructor(evidence: Evidence) {
    this.facts = readFacts(evidence);
    const { fromSite, builtIn } = this.facts;
    this.site = fromSite[0] ?? (builtIn === undefined ? undefined : importPlace(builtIn));
  }

  /** The package that raised it. */
  get raiser(): Holder | undefined {
    return this.facts.raiser;
  }

  /** The blame before any hint. */
  get directBlame(): Place | undefined {
    return this.facts.culprit ?? this.site;
  }

  /** The line to change. */
  get blame(): Place | undefined {
    this.#blame ??= this.#followHints();
    return this.#blame.place;
  }

  /** Whether the source of a package had a say in the blame. */
  get isBlameFromSource(): boolean {
    this.#blame ??= this.#followHints();
    return this.#blame.isFromSource;
  }

  /** The nearest line of the project's own code that led to it. */
  get caller(): Place | undefined {
    const { blame, facts } = this;
    if (blame?.package === undefined) return blame;
    const found = firstOfProject(facts.fromSite) ?? firstOfProject(facts.evidence.otherFrames());
    return found ?? (this.isFromModuleBody ? importPlace(this.via?.[0] ?? blame.package) : undefined);
  }

  /** Where the blame was passed on to the project: the package that its line calls, unless that is the raiser. */
  get through(): string | undefined {
    const { fromSite, culprit, raiser, component } = this.facts;
    const blame = this.blame as Frame | undefined;
    if (blame?.package !== undefined || culprit?.package === undefined || component !== undefined) return undefined;
    const called = fromSite
      .slice(0, Math.max(0, fromSite.indexOf(blame as Frame)))
      .findLast(({ role }) => role === 'user');
    return called?.package === raiser?.name ? undefined : called?.package;
  }

  /** Where the blame is in a package: how the project comes to have that. */
  get way(): Way | undefined {
    const blamed = this.blame?.package === undefined ? undefined : (this.blame as Frame);
    this.#way ??= { way: blamed && findWay(blamed, this.facts.frames, firstOfProject(this.facts.fromSite)) };
    return this.#way.way;
  }

  get via(): readonly string[] | undefined {
    return this.way?.via;
  }

  /** Whether it is what a package says once, as it loads. */
  get isOnLoad(): boolean {
    const { isByNode, raiser, frames } = this.facts;
    if (isByNode || raiser === undefined) return false;
    return isSaidByBody(frames, raiser) || (isSaidFromTimer(frames, raiser) && isScheduledByBody(frames));
  }

  /** Whether a module that is loading gave it, as against a function that can be called again. */
  get isFromModuleBody(): boolean {
    return this.isOnLoad || this.facts.fromSite.some(({ isTopLevel }) => isTopLevel);
  }

  /** Whether the running call has the site on its stack. If not, it is unknown, or is from the source or an older stack. */
  get isSiteOnStack(): boolean {
    return this.facts.evidence.isLive && this.facts.fromSite.length > 0;
  }

  /** The lines that are to do with it, likeliest first: the blame, the site, and the stack as far as the project's line. */
  get lines(): Line[] {
    const { frames, wrapperFrames } = this.facts.evidence;
    const users = frames.filter(({ role }) => role === 'user');
    const own = firstOfProject(this.facts.fromSite.filter(({ isEvaluated }) => !isEvaluated));
    const ends = [this.site, this.directBlame, own ?? users.at(-1)];
    const stack = users.slice(0, Math.max(...ends.map((end) => users.indexOf(end as Frame))) + 1);
    const wrappers = wrapperFrames.filter((frame) => frame.role === 'user' && frame.package !== undefined);
    return [this.blame, this.directBlame, this.site, ...stack, ...wrappers].flatMap(linesOf);
  }

  /** The source text at the site. */
  get line(): string | undefined {
    return sourceLine(this.site);
  }

  #followHints(): { place: Place | undefined; isFromSource: boolean } {
    let isFromSource = false;
    for (const { name, applies, find, readsSource = false } of HINTS) {
      if (!applies(this.facts)) continue;
      isFromSource ||= readsSource;
      const place = withinFile(find(this.facts));
      if (place === undefined) continue;
      debug(`blamed ${place.filename}:${place.lineno} by a hint: ${name}`);
      return { place, isFromSource };
    }
    return { place: withinFile(this.directBlame), isFromSource };
  }
}

/** A place, and where Node or the program's stack formatter puts it, if that is elsewhere. */
export function linesOf(place: Place | undefined): Line[] {
  const { reported } = (place ?? {}) as Partial<Frame>;
  return place === undefined ? [] : reported === undefined ? [place] : [place, reported];
}
