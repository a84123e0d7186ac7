// Helpers for hints.ts. A mistake in the project often reaches the emitting package through other packages.

import { deprecationOf } from '../../../base/deprecations/look-up.js';
import { dependsOn, isUsedBy } from '../../../base/packages/dependencies.js';
import type { OwningPackage } from '../../../base/packages/owning-package.js';
import { ResourceWarning, RuntimeWarning } from '../classes.js';
import type { Kind } from '../kind.js';
import { sourceLine, sourceLines } from '../source-line.js';
import type { Frame } from '../stack/frames.js';

/**
 * Walks the stack from the emitting package towards the project, past its dependencies and the packages that depend on
 * it. `dependent` is the first frame of a package that depends on it. `end` is where the walk stopped: at the project,
 * or at an unrelated package.
 */
export function walkOutward(
  fromSite: readonly Frame[],
  emittingPackage: OwningPackage,
): { dependent?: Frame; end?: Frame } {
  const family = [emittingPackage];
  let dependent: Frame | undefined;
  const start = fromSite.findIndex((each) => each.package === emittingPackage.name);
  for (const frame of fromSite.slice(start)) {
    const { role, owningPackage, isTopLevel } = frame;
    if (role === 'loader') break;
    if (role !== 'user') continue;
    if (owningPackage === undefined) return { dependent, end: frame };

    const isMember = family.some(({ name }) => name === owningPackage.name);
    if (!isMember && family.some(({ name }) => dependsOn(owningPackage, name))) {
      dependent ??= frame;
      family.push(owningPackage);
    } else if (!isMember && !family.some((member) => isUsedBy(member, owningPackage))) return { dependent, end: frame };
    // Whoever loaded a package is not responsible for what its top-level code does.
    if (isTopLevel) break;
  }
  return { dependent };
}

/**
 * The project's line if the walk reaches it. Otherwise the nearest frame of a package other than the emitting one and
 * its dependencies.
 */
export function lineBehindDependents(fromSite: readonly Frame[], emittingPackage: OwningPackage): Frame | undefined {
  const { dependent, end } = walkOutward(fromSite, emittingPackage);
  return end !== undefined && end.owningPackage === undefined ? end : (dependent ?? end);
}

/** Whether a line forwards its arguments with `apply`, `call` or a spread, as a spy or a tracer does. */
export function forwardsCall(frame: Frame | undefined): boolean {
  return /\.(apply|call)\(|\(\.\.\.[\w$]+\)/.test(sourceLine(frame) ?? '');
}

/** Whether the warning is about an argument or a repetition, which the calling package may only have passed on. */
export function isAboutValue(kind: Kind): boolean {
  return kind.is(ResourceWarning) || kind.is(RuntimeWarning) || deprecationOf(kind.code)?.isAboutValue === true;
}

/** The project's line that supplied the value, unless a package made the call while it was loading. */
export function sourceOfValue(fromSite: readonly Frame[]): Frame | undefined {
  const end = fromSite.find(
    ({ role, owningPackage, isTopLevel }) =>
      role === 'loader' || (role === 'user' && (owningPackage === undefined || isTopLevel)),
  );
  return end?.role === 'user' && end.owningPackage === undefined ? end : undefined;
}

export function choosesShellItself({ filename, lineno }: Frame): boolean {
  const call = sourceLines(filename).slice(Math.max(0, lineno - 2), lineno + 6);
  return call.some((line) => /\bshell\s*:\s*(true|['"!]|process\.|is[A-Z])/.test(line));
}

/** Extracts `highlight` from a message such as `highlight(lang, code) has been deprecated`. */
export function deprecatedFunctionIn(message: string): string | undefined {
  const start = message.slice(0, 1000);
  const closing = start.search(/\)`? (?:is|has been|was) deprecated/);
  const opening = closing < 0 ? -1 : start.lastIndexOf('(', closing);
  if (opening < 0) return undefined;
  const words = start.slice(0, opening).split(/[^\w$]/);
  return words.at(-1) || undefined;
}
