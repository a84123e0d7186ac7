import { isAbsolute, posix } from 'node:path';
import { fromRoot } from '../../base/packages/paths.js';
import { MAX_PATH_LENGTH, projectRoot } from '../../base/runtime/root.js';
import { nearMiss } from '../../base/text/near-miss.js';
import { linesOf, type Origin } from '../warning/blame/origin.js';
import { TswarnWarning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import { type Kind, matchesName } from '../warning/kind.js';
import type { Place } from '../warning/place.js';
import { GLOB_SYNTAX, matchesGlob } from './globs.js';
import { withLiteralParentheses } from './likely-mistakes.js';
import type { ModulePattern, ParsedRule } from './rule.js';

const MAX_BACKTRACKING_LENGTH = 10_000;

/** The warning that a rule is matched against. Most fields need a stack trace, so they are read only when needed. */
export type Subject = Pick<Emission, 'kind' | 'message' | 'site' | 'warning'> & { readonly origin: RuleOrigin };

export function matches(rule: ParsedRule, subject: Subject): boolean {
  return matchesKind(rule, subject.kind) && matchesConditions(rule, subject);
}

export function matchesKind({ category, code }: ParsedRule, kind: Kind): boolean {
  // tswarn's own notices match only rules that name `TswarnWarning`. A blanket `ignore` must not hide a notice about
  // bad rules, and a blanket `error` must not turn it into a crash.
  if (kind.category === TswarnWarning && !(category !== undefined && kind.is(category, true))) return false;
  return (category === undefined || kind.is(category)) && (code === undefined || kind.hasCode(code));
}

/** Matches the fields other than category and code, cheapest first. */
function matchesConditions(rule: ParsedRule, subject: Subject): boolean {
  return (
    matchesText(rule, subject) &&
    (rule.module === undefined || matchesModule(rule.module, rule, subject.origin, rootOf(rule))) &&
    matchesLineAndWhen(rule, subject)
  );
}

/** Matches `lineno` and `when`. If the rule has a module, `matchesModule` has already checked the line. */
export function matchesLineAndWhen({ module, lineno, when }: ParsedRule, subject: Subject): boolean {
  if (module === undefined && lineno !== 0 && subject.site?.lineno !== lineno) return false;
  return when === undefined || when(subject.warning);
}

/** The directory that the rule's paths are relative to. */
export function rootOf(rule: ParsedRule): string {
  return rule.outerRoot ?? projectRoot();
}

/** Whether the rule has any field besides category and code. */
export function hasConditions(rule: ParsedRule): boolean {
  return rule.message !== undefined || rule.module !== undefined || rule.lineno !== 0 || rule.when !== undefined;
}

/**
 * Matches the message field. For console calls, a rule may omit a leading error name, such as the `Error: ` of jsdom's
 * `Error: Not implemented`.
 */
export function matchesText({ message: expressions }: ParsedRule, subject: Subject): boolean {
  if (expressions === undefined) return true;
  const { kind, message } = subject;
  const text = message.trimStart();
  if (matchesMessage(expressions, text)) return true;
  return kind.name.startsWith('Console') && matchesMessage(expressions, text.replace(/^\w*Error: /, ''));
}

function matchesMessage(expressions: readonly RegExp[], text: string): boolean {
  for (const expression of expressions) {
    expression.lastIndex = 0;
    if (expression.test(boundedFor(expression, text))) return true;
  }
  return false;
}

/**
 * Limits the text that a user's regular expression sees. It is anchored at the start, so one quantifier on single
 * characters is linear. With two, as in `.*a.*b`, or a quantified group, it may not be, and then it gets only the start
 * of a very long message.
 */
function boundedFor({ source }: RegExp, text: string): string {
  if (text.length <= MAX_BACKTRACKING_LENGTH) return text;
  const repeats = source.replace(/\\./gs, 'x').match(/\)?(?:[*+]|,\})/g) ?? [];
  const isLinear = repeats.length <= 1 && !repeats[0]?.startsWith(')');
  return isLinear ? text : text.slice(0, MAX_BACKTRACKING_LENGTH);
}

/** The parts of a warning's origin that the module field is matched against. */
export type RuleOrigin = Pick<Origin, 'site' | 'blame' | 'directBlame' | 'isBlameFromSource' | 'emittingPackage'>;

/**
 * Matches the module and lineno fields. The line must be that of the frame which the module matched.
 *
 * When blame is passed through a package to the project's code, that is a guess. So `@app` and package names ignore it,
 * and only paths match it. An `error` rule does not, if the guess came from reading a package's source.
 */
export function matchesModule(
  pattern: ModulePattern,
  { action, lineno }: ParsedRule,
  origin: RuleOrigin,
  root: string,
): boolean {
  const { site, directBlame: blame } = origin;
  const isAtLine = (place: Pick<Place, 'lineno'> | undefined): boolean => lineno === 0 || place?.lineno === lineno;
  // A user's glob or expression can backtrack, so its input is bounded.
  const hasPathAt = (places: (Place | undefined)[], test: (path: string) => boolean): boolean =>
    places
      .flatMap(linesOf)
      .some((place) => isAtLine(place) && test(fromRoot(place.filename, root).slice(0, MAX_PATH_LENGTH)));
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
      const isEmittingPackage = isPackage(origin.emittingPackage?.name) || isPackage(site?.package);
      if ((isEmittingPackage && isAtLine(site)) || (isPackage(blame?.package) && isAtLine(blame))) return true;
      return hasPath((path) => matchesPath(pattern, path, root));
    }
  }
}

function matchesPath(pattern: ModulePattern & { type: 'name' }, path: string, root: string): boolean {
  if (pattern.path === undefined) return false;
  const relative = isAbsolute(pattern.path) ? fromRoot(pattern.path, root) : pattern.path;
  const wanted = posix.normalize(relative).replace(/\/$/, '');
  if (/(^|\/)node_modules\//.test(path) && !wanted.includes('node_modules')) return false;
  // Try the literal path first, since a real file can be named `app/[id]/page.js`.
  if (path === wanted || path.startsWith(`${wanted}/`)) return true;
  if (wanted === '.') return !path.startsWith('../');
  return (
    GLOB_SYNTAX.test(wanted) &&
    matchesGlob(pattern, pattern.hasNamesInParentheses ? [wanted, withLiteralParentheses(wanted)] : [wanted], path)
  );
}

/** For `tswarn explain`: says why a rule almost matches a warning, that is, in all fields but one. */
export function whyNot(rule: ParsedRule, subject: Subject): string | undefined {
  const open = { message: undefined, category: undefined, code: undefined, module: undefined, lineno: 0 };
  const fields = (Object.keys(open) as (keyof typeof open)[]).filter((field) => rule[field] !== open[field]);
  const [miss, ...others] = fields.filter((field) => !matches({ ...rule, ...open, [field]: rule[field] }, subject));
  if (miss === undefined || others.length > 0) return undefined;

  const { kind, message, origin } = subject;
  if (
    miss === 'message' &&
    rule.message?.some(({ source, flags }) => new RegExp(source, flags.replace('y', '')).test(message))
  ) {
    return 'its text is in the message, but not at the start. Begin with the first words, or write /.*text/';
  }
  const name =
    miss === 'code' ? rule.code : miss === 'category' && typeof rule.category === 'string' ? rule.category : undefined;
  const meant = name && nearMiss(name, [...kind.names, kind.code ?? '']);
  if (meant) return `it names ${name}, and the warning has ${meant}`;
  if (fields.length === 1 && !(miss === 'module' && rule.module?.type !== 'name')) return undefined;

  const where =
    origin.site === undefined ? 'no --module was given' : `the warning is in ${origin.site.package ?? 'the project'}`;
  return {
    message: message === '' ? 'it has a text, and no --message was given' : 'only its text differs',
    category: `only its category differs: the warning is a ${kind.names.join(', under ')}`,
    code: `only its code differs: the warning has ${kind.code ?? 'none'}`,
    module: `only its module differs: ${where}`,
    lineno: `only its line differs: the warning is at line ${origin.site?.lineno || 'unknown'}`,
  }[miss];
}
