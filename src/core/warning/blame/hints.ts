// Guesses at the line to change, for when the call that a warning is about lies inside a package. The hints are tried
// in order, the first with an answer wins, and `NODE_DEBUG=tswarn` prints its name.

import type { OwningPackage } from '../../../base/packages/owning-package.js';
import type { Place } from '../place.js';
import { sourceLine } from '../source-line.js';
import type { Frame } from '../stack/frames.js';
import { type Facts, firstOfProject } from './facts.js';
import { importPlace, isScheduledFromTopLevel, loadingLine, warnsFromTimer, warnsFromTopLevel } from './loading.js';
import {
  choosesShellItself,
  deprecatedFunctionIn,
  forwardsCall,
  isAboutValue,
  lineBehindDependents,
  sourceOfValue,
  walkOutward,
} from './passing-on.js';

export interface Hint {
  readonly name: string;
  /** Whether the hint applies to this warning. This reads no source files. */
  applies(facts: Facts): boolean;
  find(facts: Facts): Place | undefined;
  /** Set if `find` reads a package's source. An `error` rule never throws on such a guess. */
  readonly readsSource?: true;
}

/** The facts of a warning whose emitting package is on the stack. */
type PackageFacts = Facts & { readonly emittingPackage: OwningPackage };

export const HINTS: readonly Hint[] = [
  {
    name: 'the component that was being rendered',
    applies: ({ component }) => component !== undefined,
    find: ({ component, fromSite }) => (component?.blame === 'caller' ? firstOfProject(fromSite) : component?.blame),
  },
  {
    name: 'the line that loads a package which warns as it loads',
    applies: (facts) => isEmittingPackageOnStack(facts) && warnsFromTopLevel(facts.frames, facts.emittingPackage),
    find: ({ fromSite, emittingPackage }: PackageFacts) => loadingLine(fromSite, emittingPackage) ?? fromSite[0],
  },
  {
    name: "the line that loads a package whose body set the warning's timer",
    applies: (facts) => isEmittingPackageOnStack(facts) && warnsFromTimer(facts.frames, facts.emittingPackage),
    find: ({ frames, emittingPackage }: PackageFacts) =>
      isScheduledFromTopLevel(frames) ? importPlace(emittingPackage.name) : undefined,
    readsSource: true,
  },
  {
    name: 'a package that asks for a shell by itself',
    applies: (facts) => isNodeWarningInPackage(facts) && facts.evidence.kind.code === 'DEP0190',
    find: ({ fromSite: [site] }) => (site && choosesShellItself(site) ? site : undefined),
    readsSource: true,
  },
  {
    name: "the project's line, whose value a package handed on to Node",
    applies: (facts) => isNodeWarningInPackage(facts) && isAboutValue(facts.evidence.kind),
    find: ({ fromSite }) => sourceOfValue(fromSite),
  },
  {
    name: 'a package that calls the very function which the message names',
    applies: (facts) => isPackageWarningInPackage(facts) && deprecatedFunctionIn(facts.evidence.message) !== undefined,
    find: ({ fromSite, emittingPackage, evidence }: PackageFacts) => {
      const { dependent } = walkOutward(fromSite, emittingPackage);
      return sourceLine(dependent)?.includes(`${deprecatedFunctionIn(evidence.message)}(`) ? dependent : undefined;
    },
    readsSource: true,
  },
  {
    name: 'the caller of a plugin that calls back into the emitting package',
    applies: (facts) => isPackageWarningInPackage(facts) && framesBehindUnrelatedPackage(facts).length > 0,
    find: (facts: PackageFacts) => {
      const { end } = walkOutward(facts.fromSite, facts.emittingPackage);
      return forwardsCall(end)
        ? lineBehindDependents(framesBehindUnrelatedPackage(facts), facts.emittingPackage)
        : undefined;
    },
    readsSource: true,
  },
  {
    name: 'the caller of the packages that depend on the emitting package',
    applies: isPackageWarningInPackage,
    find: ({ fromSite, emittingPackage }: PackageFacts) => lineBehindDependents(fromSite, emittingPackage),
  },
  {
    name: "the project's line in the stack of the emitted error",
    applies: isPackageWarningInPackage,
    find: ({ evidence }) => firstOfProject(evidence.otherFrames()),
  },
  {
    name: "the emitting package's own line, since it has no caller",
    applies: isPackageWarningInPackage,
    find: ({ fromSite, emittingPackage }: PackageFacts) =>
      fromSite.find((frame) => frame.package === emittingPackage.name),
  },
];

/**
 * The emitting package is not on the stack if the program called a wrapper that it created, or if `stacklevel` skipped
 * it.
 */
function isEmittingPackageOnStack(facts: Facts): facts is PackageFacts {
  const { isByNode, emittingPackage, fromSite } = facts;
  return !isByNode && emittingPackage !== undefined && fromSite.some((frame) => frame.package === emittingPackage.name);
}

/** Whether a package emitted the warning, about a line that is also in a package. */
function isPackageWarningInPackage(facts: Facts): facts is PackageFacts {
  return isEmittingPackageOnStack(facts) && (facts.culprit ?? facts.fromSite[0])?.package !== undefined;
}

/**
 * Handles A → B → A: the emitting package calls an unrelated package, such as a plugin, which calls back into it.
 * Returns the stack from the outer call of A onwards.
 */
function framesBehindUnrelatedPackage({ fromSite, emittingPackage }: PackageFacts): readonly Frame[] {
  const { end } = walkOutward(fromSite, emittingPackage);
  const rest = end?.owningPackage === undefined ? [] : fromSite.slice(fromSite.indexOf(end));
  const next = rest.findIndex(
    ({ role, owningPackage }) =>
      role === 'user' && (owningPackage === undefined || owningPackage.name === emittingPackage.name),
  );
  return rest[next]?.owningPackage === undefined ? [] : rest.slice(next);
}

/** Whether Node emitted the warning, about a line in a package. */
function isNodeWarningInPackage({ isByNode, culprit }: Facts): boolean {
  return isByNode && culprit?.package !== undefined;
}
