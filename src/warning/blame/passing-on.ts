// The project's mistake often reaches the raiser through a package in between.

import { deprecationOf } from '../../deprecations/look-up.js';
import { dependsOn, isUsedBy } from '../../packages/dependencies.js';
import type { Holder } from '../../packages/holder.js';
import { ResourceWarning, RuntimeWarning } from '../classes.js';
import type { Kind } from '../kind.js';
import { sourceLine, sourceLines } from '../source-line.js';
import type { Frame } from '../stack/frames.js';

/**
 * The line to change when a package objects to its caller. `frames` start at the site. Passed over are the raiser's
 * own dependencies, and on the way to the project the packages that have the raiser among their `dependencies`.
 */
export function blameBehind(frames: readonly Frame[], raiser: Holder, message: string): Frame | undefined {
  const family = [raiser];
  let dependent: Frame | undefined;
  let isLoading = false;
  const start = frames.findIndex((each) => each.package === raiser.name);
  for (const frame of frames.slice(Math.max(0, start))) {
    // What a package does as it loads is none of the doing of whoever loaded it.
    if (isLoading || frame.role === 'loader') break;
    if (frame.role !== 'user') continue;
    const { holder } = frame;
    if (holder === undefined) return frame;
    isLoading = frame.isTopLevel;
    if (family.some(({ name }) => name === holder.name)) continue;
    if (family.some(({ name }) => dependsOn(holder, name))) {
      if (dependent === undefined && callsWhatIsDeprecated(frame, message)) return frame;
      dependent ??= frame;
      family.push(holder);
    } else if (!family.some((member) => isUsedBy(member, holder))) return dependent ?? frame;
  }
  return dependent;
}

/** The project's line, where Node objects to a value or a repetition that the site only handed on. */
export function blameForValue(frames: readonly Frame[], kind: Kind): Frame | undefined {
  const [site] = frames;
  if (site === undefined || !objectsToValue(kind) || choosesShellItself(site, kind)) return undefined;
  const end = frames.find(
    ({ role, holder, isTopLevel }) => role === 'loader' || (role === 'user' && (holder === undefined || isTopLevel)),
  );
  return end?.role === 'user' && end.holder === undefined ? end : undefined;
}

function objectsToValue(kind: Kind): boolean {
  return kind.is(ResourceWarning) || kind.is(RuntimeWarning) || deprecationOf(kind.code)?.objectsToValue === true;
}

function choosesShellItself({ filename, lineno }: Frame, { code }: Kind): boolean {
  const call = code === 'DEP0190' ? sourceLines(filename).slice(Math.max(0, lineno - 2), lineno + 6) : [];
  return call.some((line) => /\bshell\s*:\s*(true|['"!]|process\.|is[A-Z])/.test(line));
}

/** `highlight(lang, code) has been deprecated`, said to a line that calls `highlight(`. */
function callsWhatIsDeprecated(frame: Frame, message: string): boolean {
  const name = /([\w$]{1,80})\([^()]{0,200}\)`? (?:is|has been|was) deprecated/.exec(message.slice(0, 1000))?.[1];
  return name !== undefined && sourceLine(frame)?.includes(`${name}(`) === true;
}
