import { isAbsolute, posix } from 'node:path';
import { fromRoot } from '../../base/packages/paths.js';
import { linesOf, type Origin } from '../warning/blame/origin.js';
import { matchesName } from '../warning/kind.js';
import type { Place } from '../warning/place.js';
import { GLOB_SYNTAX, matchesGlob } from './globs.js';
import { withLiteralParentheses } from './likely-mistakes.js';
import type { ModulePattern, ParsedRule } from './rule.js';

/** What the module field looks at. */
export type RuleOrigin = Pick<Origin, 'site' | 'blame' | 'directBlame' | 'isBlameFromSource' | 'raiser'>;

/**
 * Whether the module and lineno fields match. The line is that of the frame which the module matched. Blame that is
 * passed on to the project is a guess, so only a path follows it, and that of an `error` rule not where a package's
 * source had a say.
 */
export function matchesModule(
  pattern: ModulePattern,
  { action, lineno }: ParsedRule,
  origin: RuleOrigin,
  root: string,
): boolean {
  const { site, directBlame: blame } = origin;
  const isAtLine = (place: Pick<Place, 'lineno'> | undefined): boolean => lineno === 0 || place?.lineno === lineno;
  const hasPathAt = (places: (Place | undefined)[], test: (path: string) => boolean): boolean =>
    places.flatMap(linesOf).some((place) => isAtLine(place) && test(fromRoot(place.filename, root)));
  const hasPath = (test: (path: string) => boolean): boolean =>
    hasPathAt([site, blame], test) ||
    (hasPathAt([origin.blame], test) && !(action === 'error' && origin.isBlameFromSource));

  switch (pattern.type) {
    case 'app':
      return blame !== undefined && blame.package === undefined && isAtLine(blame);
    case 'deps':
      return blame?.package !== undefined && isAtLine(blame);
    case 'regex':
      return hasPath((path) => pattern.regex.test(path) || pattern.regex.test(`./${path}`));
    case 'name': {
      const isPackage = (name: string | undefined): boolean =>
        name !== undefined && pattern.package !== undefined && matchesName(pattern.package, name);
      const isRaiser = isPackage(origin.raiser?.name) || isPackage(site?.package);
      if ((isRaiser && isAtLine(site)) || (isPackage(blame?.package) && isAtLine(blame))) return true;
      return hasPath((path) => matchesPath(pattern, path, root));
    }
  }
}

function matchesPath(pattern: ModulePattern & { type: 'name' }, path: string, root: string): boolean {
  if (pattern.path === undefined) return false;
  const relative = isAbsolute(pattern.path) ? fromRoot(pattern.path, root) : pattern.path;
  const wanted = posix.normalize(relative).replace(/\/$/, '');
  if (/(^|\/)node_modules\//.test(path) && !wanted.includes('node_modules')) return false;
  // Tried as written first, since `app/[id]/page.js` is a real file.
  if (path === wanted || path.startsWith(`${wanted}/`)) return true;
  if (wanted === '.') return !path.startsWith('../');
  return (
    GLOB_SYNTAX.test(wanted) &&
    matchesGlob(pattern, pattern.hasNamesInParentheses ? [wanted, withLiteralParentheses(wanted)] : [wanted], path)
  );
}
