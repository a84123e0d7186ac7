// The line that the emitter objects to is often not the one to change. Each hint is a guess at a better one. The first
// that has an answer wins, and `NODE_DEBUG=tswarn` names it.

import type { Holder } from '../../../base/packages/holder.js';
import type { Place } from '../place.js';
import { sourceLine } from '../source-line.js';
import type { Frame } from '../stack/frames.js';
import { type Facts, firstOfProject } from './facts.js';
import { importPlace, isSaidByBody, isSaidFromTimer, isScheduledByBody, loadingLine } from './loading.js';
import {
  choosesShellItself,
  deprecatedFunctionIn,
  forwardsCall,
  lineBehindDependents,
  objectsToValue,
  sourceOfValue,
  walkOutward,
} from './passing-on.js';

export interface Hint {
  readonly name: string;
  /** Whether it has anything to say about this warning, by the facts alone. */
  applies(facts: Facts): boolean;
  find(facts: Facts): Place | undefined;
  /** Set where `find` reads the source of a package, which must not decide whether a rule throws. */
  readonly readsSource?: true;
}

export const HINTS: readonly Hint[] = [
  {
    name: 'the component that was being rendered',
    applies: ({ component }) => component !== undefined,
    find: ({ component, fromSite }) => (component?.blame === 'caller' ? firstOfProject(fromSite) : component?.blame),
  },
  {
    name: 'the line that loads a package which warns as it loads',
    applies: (facts) => isRaiserOnStack(facts) && isSaidByBody(facts.frames, facts.raiser as Holder),
    find: ({ fromSite, raiser }) => loadingLine(fromSite, raiser as Holder) ?? fromSite[0],
  },
  {
    name: "the line that loads a package whose body set the warning's timer",
    applies: (facts) => isRaiserOnStack(facts) && isSaidFromTimer(facts.frames, facts.raiser as Holder),
    find: ({ frames, raiser }) => (isScheduledByBody(frames) ? importPlace((raiser as Holder).name) : undefined),
    readsSource: true,
  },
  {
    name: 'a package that asks for a shell by itself',
    applies: (facts) => isNodesAboutPackage(facts) && facts.evidence.kind.code === 'DEP0190',
    find: ({ fromSite: [site] }) => (site && choosesShellItself(site) ? site : undefined),
    readsSource: true,
  },
  {
    name: "the project's line, whose value a package handed on to Node",
    applies: (facts) => isNodesAboutPackage(facts) && objectsToValue(facts.evidence.kind),
    find: ({ fromSite }) => sourceOfValue(fromSite),
  },
  {
    name: 'a package that calls the very function which the message names',
    applies: (facts) => isAboutPackage(facts) && deprecatedFunctionIn(facts.evidence.message) !== undefined,
    find: ({ fromSite, raiser, evidence }) => {
      const { dependent } = walkOutward(fromSite, raiser as Holder);
      return sourceLine(dependent)?.includes(`${deprecatedFunctionIn(evidence.message)}(`) ? dependent : undefined;
    },
    readsSource: true,
  },
  {
    name: 'the line behind a package that hands the raiser its own call back',
    applies: (facts) => isAboutPackage(facts) && behindStranger(facts).length > 0,
    find: (facts) => {
      const { end } = walkOutward(facts.fromSite, facts.raiser as Holder);
      return forwardsCall(end) ? lineBehindDependents(behindStranger(facts), facts.raiser as Holder) : undefined;
    },
    readsSource: true,
  },
  {
    name: 'the line behind the packages that depend on the raiser',
    applies: isAboutPackage,
    find: ({ fromSite, raiser }) => lineBehindDependents(fromSite, raiser as Holder),
  },
  {
    name: "the project's line in the stack of the emitted error",
    applies: isAboutPackage,
    find: ({ evidence }) => firstOfProject(evidence.otherFrames()),
  },
  {
    name: "the raiser's own line, for want of a caller",
    applies: isAboutPackage,
    find: ({ fromSite, raiser }) => fromSite.find((frame) => frame.package === raiser?.name),
  },
];

/** A raiser that is not on the stack has had its wrapper called, or has named the line itself. */
function isRaiserOnStack({ isByNode, raiser, fromSite }: Facts): boolean {
  return !isByNode && raiser !== undefined && fromSite.some((frame) => frame.package === raiser.name);
}

/** Whether one package warns, and the line that it objects to is not the project's. */
function isAboutPackage(facts: Facts): boolean {
  return isRaiserOnStack(facts) && (facts.culprit ?? facts.fromSite[0])?.package !== undefined;
}

/** Where the raiser has called a stranger, which called it in turn: the stack from that earlier call on. */
function behindStranger({ fromSite, raiser }: Facts): readonly Frame[] {
  const { end } = walkOutward(fromSite, raiser as Holder);
  const rest = end?.holder === undefined ? [] : fromSite.slice(fromSite.indexOf(end));
  const next = rest.findIndex(
    ({ role, holder }) => role === 'user' && (holder === undefined || holder.name === raiser?.name),
  );
  return rest[next]?.holder === undefined ? [] : rest.slice(next);
}

function isNodesAboutPackage({ isByNode, culprit }: Facts): boolean {
  return isByNode && culprit?.package !== undefined;
}
