import type { OwningPackage } from '../../../base/packages/owning-package.js';
import { debug } from '../../../base/runtime/debug.js';
import type { Line } from '../../../base/text/line.js';
import type { Place } from '../place.js';
import { sourceLine, withinFile } from '../source-line.js';
import type { Frame } from '../stack/frames.js';
import { type Evidence, type Facts, firstOfProject, readFacts } from './facts.js';
import { HINTS } from './hints.js';
import { importPlace, isScheduledFromTopLevel, warnsFromTimer, warnsFromTopLevel } from './loading.js';
import { type DependencyChain, findDependencyChain } from './via.js';

/** Where a warning came from. Anything that needs a package.json or a source file is computed on first use. */
export class Origin {
  readonly facts: Facts;
  readonly site: Place | undefined;
  #blame: { place: Place | undefined; isFromSource: boolean } | undefined;
  #dependencyChain: { dependencyChain: DependencyChain | undefined } | undefined;

  constructor(evidence: Evidence) {
    this.facts = readFacts(evidence);
    const { fromSite, builtIn } = this.facts;
    this.site = fromSite[0] ?? (builtIn === undefined ? undefined : importPlace(builtIn));
  }

  /** The package that emitted the warning. */
  get emittingPackage(): OwningPackage | undefined {
    return this.facts.emittingPackage;
  }

  /** The blamed line according to the stack alone, before any hint. */
  get directBlame(): Place | undefined {
    return this.facts.culprit ?? this.site;
  }

  /** The line to change. */
  get blame(): Place | undefined {
    this.#blame ??= this.#followHints();
    return this.#blame.place;
  }

  /** Whether a hint read a package's source to decide the blame. */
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

  /**
   * If a hint moved the blame from a package to the project: the package that the project's line calls, unless that is
   * the emitting package.
   */
  get through(): string | undefined {
    const { fromSite, culprit, emittingPackage, component } = this.facts;
    const blame = this.blame as Frame | undefined;
    if (blame?.package !== undefined || culprit?.package === undefined || component !== undefined) return undefined;
    const called = fromSite
      .slice(0, Math.max(0, fromSite.indexOf(blame as Frame)))
      .findLast(({ role }) => role === 'user');
    return called?.package === emittingPackage?.name ? undefined : called?.package;
  }

  /** If the blamed line is in a package: the chain of dependencies from the project to that package. */
  get dependencyChain(): DependencyChain | undefined {
    const blamed = this.blame?.package === undefined ? undefined : (this.blame as Frame);
    this.#dependencyChain ??= {
      dependencyChain: blamed && findDependencyChain(blamed, this.facts.frames, firstOfProject(this.facts.fromSite)),
    };
    return this.#dependencyChain.dependencyChain;
  }

  get via(): readonly string[] | undefined {
    return this.dependencyChain?.via;
  }

  /** Whether a package emitted the warning while it was loading. */
  get isOnLoad(): boolean {
    const { isByNode, emittingPackage, frames } = this.facts;
    if (isByNode || emittingPackage === undefined) return false;
    return (
      warnsFromTopLevel(frames, emittingPackage) ||
      (warnsFromTimer(frames, emittingPackage) && isScheduledFromTopLevel(frames))
    );
  }

  /**
   * Whether the warning came from top-level code, which runs once, and not from a function that can be called again.
   */
  get isFromModuleBody(): boolean {
    return this.isOnLoad || this.facts.fromSite.some(({ isTopLevel }) => isTopLevel);
  }

  /**
   * Whether the site is on the stack of the running call. Otherwise it is unknown, or was found in source code or in an
   * error's stack.
   */
  get isSiteOnStack(): boolean {
    return this.facts.evidence.isLive && this.facts.fromSite.length > 0;
  }

  /**
   * The lines involved in the warning, most relevant first: the blame, the site, and the stack up to the project's
   * line.
   */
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

/** A place, followed by the place that Node or the program's stack formatter reports for it, if that differs. */
export function linesOf(place: Place | undefined): Line[] {
  const { reported } = (place ?? {}) as Partial<Frame>;
  return place === undefined ? [] : reported === undefined ? [place] : [place, reported];
}
