// The project's mistake often reaches the raiser through a package in between.

import { deprecationOf } from '../../../base/deprecations/look-up.js';
import { dependsOn, isUsedBy } from '../../../base/packages/dependencies.js';
import type { Holder } from '../../../base/packages/holder.js';
import { ResourceWarning, RuntimeWarning } from '../classes.js';
import type { Kind } from '../kind.js';
import { sourceLine, sourceLines } from '../source-line.js';
import type { Frame } from '../stack/frames.js';

/**
 * Follows the stack from a raiser towards the project, over the raiser's own dependencies and the packages that have it
 * among theirs. `dependent` is the first frame of the latter. `end` is the project's frame, or that of a stranger.
 */
export function walkOutward(fromSite: readonly Frame[], raiser: Holder): { dependent?: Frame; end?: Frame } {
  const family = [raiser];
  let dependent: Frame | undefined;
  const start = fromSite.findIndex((each) => each.package === raiser.name);
  for (const frame of fromSite.slice(start)) {
    const { role, holder, isTopLevel } = frame;
    if (role === 'loader') break;
    if (role !== 'user') continue;
    if (holder === undefined) return { dependent, end: frame };

    const isMember = family.some(({ name }) => name === holder.name);
    if (!isMember && family.some(({ name }) => dependsOn(holder, name))) {
      dependent ??= frame;
      family.push(holder);
    } else if (!isMember && !family.some((member) => isUsedBy(member, holder))) return { dependent, end: frame };
    // What a package does as it loads is none of the doing of whoever loaded it.
    if (isTopLevel) break;
  }
  return { dependent };
}

/** The project's line if the way leads there, and else the nearest package that is not the raiser's own. */
export function lineBehindDependents(fromSite: readonly Frame[], raiser: Holder): Frame | undefined {
  const { dependent, end } = walkOutward(fromSite, raiser);
  return end !== undefined && end.holder === undefined ? end : (dependent ?? end);
}

/** Whether a line hands on arguments that it was given, as a spy or a tracer does. */
export function forwardsCall(frame: Frame | undefined): boolean {
  return /\.(apply|call)\(|\(\.\.\.[\w$]+\)/.test(sourceLine(frame) ?? '');
}

/** Whether Node objects to a value or a repetition, which the site may only have handed on. */
export function objectsToValue(kind: Kind): boolean {
  return kind.is(ResourceWarning) || kind.is(RuntimeWarning) || deprecationOf(kind.code)?.objectsToValue === true;
}

/** The project's line, unless a package made the call as it loaded. */
export function sourceOfValue(fromSite: readonly Frame[]): Frame | undefined {
  const end = fromSite.find(
    ({ role, holder, isTopLevel }) => role === 'loader' || (role === 'user' && (holder === undefined || isTopLevel)),
  );
  return end?.role === 'user' && end.holder === undefined ? end : undefined;
}

export function choosesShellItself({ filename, lineno }: Frame): boolean {
  const call = sourceLines(filename).slice(Math.max(0, lineno - 2), lineno + 6);
  return call.some((line) => /\bshell\s*:\s*(true|['"!]|process\.|is[A-Z])/.test(line));
}

/** The `highlight` of `highlight(lang, code) has been deprecated`. */
export function deprecatedFunctionIn(message: string): string | undefined {
  return /([\w$]{1,80})\([^()]{0,200}\)`? (?:is|has been|was) deprecated/.exec(message.slice(0, 1000))?.[1];
}
