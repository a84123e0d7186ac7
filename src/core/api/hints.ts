import { seesEachUse, stateOn } from '../../base/deprecations/deprecation.js';
import { deprecationOf } from '../../base/deprecations/look-up.js';
import { DEPRECATIONS } from '../../base/deprecations/table.js';
import { NODE_MAJOR } from '../../base/runtime/host.js';
import { wantsPendingDeprecations } from '../../base/runtime/node-flags.js';
import { type Callable, shared } from '../../base/runtime/shared-state.js';
import { printable, quote } from '../../base/text/printable.js';
import { inForce } from '../decide/in-force.js';
import { type Activity, type OnceOnlyWarning, onceOnlyWarnings, type PastWarning } from '../deliver/history.js';
import type { Scope } from '../scope/scope.js';
import { isReportingEachLine } from '../sources/known-lines.js';
import { describePlace, describeWarning } from '../warning/describe.js';
import type { Emission } from '../warning/emission.js';
import { kindOf } from '../warning/kind.js';
import type { Expectation } from './expectation.js';

const MAX_ONCE_ONLY_HINTS = 3;

interface Circumstances extends Activity {
  readonly expectation: Expectation;
  readonly arrived: readonly Emission[];
  readonly scope: Scope;
  /** Whether the assertion already captures calls of `console.warn`. */
  readonly takesConsole: boolean;
  /** The function under test. Undefined for a `using` block. */
  readonly fn: Callable | undefined;
}

/** Returns the likely reasons why an expected warning did not arrive, each with what to do about it. */
export function hintsFor({
  expectation,
  arrived,
  recent,
  startedChild,
  scope,
  takesConsole,
  fn,
}: Circumstances): string[] {
  const hints: string[] = [];
  if (
    expectation.match !== undefined &&
    arrived.some((each) => expectation.hasKind(each.kind) && !expectation.isMetBy(each))
  ) {
    const asRegex = typeof expectation.match === 'string' && /[\\^$*+?|[]/.test(expectation.match);
    const advice = asRegex ? 'A string is a plain substring; pass a RegExp for a pattern.' : 'Letter case matters.';
    hints.push(`The class matched, but the text did not. ${advice}`);
  }

  const text = expectation.categories.find((category) => typeof category === 'string' && /\s/.test(category));
  if (text !== undefined)
    hints.push(`${quote(text)} is taken as a type or a code. For text, pass { match: ${quote(text)} }.`);

  const matches = recent.filter((past) => expectation.isMetBy(past));
  const outside = matches.find((past) => !past.scope.isWithin(scope));
  if (outside !== undefined) {
    hints.push(
      `A match was emitted outside this async context (${describeWarning(outside, outside.place)}). ` +
        'Start that work inside the function, or pass { global: true }.',
    );
  }
  const diverted = matches.find(
    ({ scope: at, outcome }) => at.isWithin(scope) && (at !== scope || outcome !== 'recorded'),
  );
  if (diverted !== undefined && !arrived.some((each) => expectation.isMetBy(each))) {
    hints.push(`A match was ${diverted.outcome} by a rule or a recorder inside this one${placeOf(diverted)}.`);
  }

  if (matches.length > 0) return hints;
  if (startedChild !== undefined && arrived.length === 0) {
    const fix =
      startedChild === 'worker thread' ? 'Assert inside the worker' : 'Assert inside the child, or on its stderr';
    return [...hints, `A ${startedChild} was started, and a scope does not reach into one. ${fix}.`];
  }
  const emitted = alreadyEmitted(expectation);
  hints.push(...emitted.map(onceOnlyHint), ...flagHints(expectation, emitted));
  return [...hints, ...(arrived.length === 0 && !takesConsole ? consoleHint(expectation, fn) : [])];
}

/** Suggests `ConsoleWarning`. The console was not hooked, so this can only guess from the function's source. */
function consoleHint(expectation: Expectation, fn: Callable | undefined): string[] {
  const namesConsole = fn !== undefined && /console\.(warn|error)/.test(Function.prototype.toString.call(fn));
  const isPlausible = namesConsole || expectation.hasKind(kindOf('ConsoleWarning', undefined));
  if (inForce.console !== undefined || !isPlausible) return [];
  return ['A call of console.warn is no process warning. To assert one, pass ConsoleWarning as the category.'];
}

/**
 * Returns the matching warnings that are emitted only once and already have been. A class such as `DeprecationWarning`
 * matches many, so libraries' warnings are preferred to Node's, as the likelier subject of a test.
 */
function alreadyEmitted(expectation: Expectation): OnceOnlyWarning[] {
  // Under TSWARN_EVERY_CALL, the deprecations that tswarn can intercept are reported again.
  const comesAgain = ({ kind, onceBy }: OnceOnlyWarning): boolean => {
    const row = deprecationOf(kind.code);
    if (onceBy === 'util.deprecate') return shared.rewrap !== undefined;
    return row !== undefined && isReportingEachLine() && seesEachUse(row);
  };
  const emitted = onceOnlyWarnings().filter((past) => expectation.isMetBy(past) && !comesAgain(past));
  const ofLibraries = emitted.filter(({ onceBy }) => onceBy !== 'Node');
  return (ofLibraries.length > 0 ? ofLibraries : emitted).slice(-MAX_ONCE_ONLY_HINTS);
}

function onceOnlyHint(past: OnceOnlyWarning): string {
  const { onceBy, kind, testName, outcome } = past;
  const how = onceBy === 'depd' ? 'once per calling line' : 'once per process';
  const what = kind.code ?? `"${past.message.slice(0, 80)}"`;
  const where = `${placeOf(past)}${testName === undefined ? '' : ` in ${testName}`}`;
  if (onceBy === undefined) {
    const fix = 'If its code says it only once, assert on that first use, or load that code afresh.';
    return printable(`${what} came once before${where}, where it was ${outcome}. ${fix}`);
  }
  const row = deprecationOf(kind.code);
  const hasProbe = onceBy === 'Node' && row !== undefined && seesEachUse(row);
  const other =
    hasProbe || onceBy === 'util.deprecate' ? 'set TSWARN_EVERY_CALL=1' : 'run this one in a process of its own';
  return printable(
    `${onceBy} emits ${what} ${how}, and already did so${where}, where it was ${outcome}. Assert on that first use, or ${other}.`,
  );
}

function flagHints(expectation: Expectation, emitted: readonly PastWarning[]): string[] {
  // In these states, Node hides a deprecation everywhere or inside node_modules.
  const quiet = DEPRECATIONS.filter((row) => ['pending', 'app', 'app+'].includes(stateOn(row, NODE_MAJOR)));
  const possible = quiet.filter(({ code }) => expectation.hasKind(kindOf('DeprecationWarning', code)));
  if (possible.length === 0) return [];
  if (process.noDeprecation) return ['Under --no-deprecation, Node and util.deprecate emit no deprecations.'];

  // Name a hidden deprecation only if the expectation points at exactly one, by its code or by its text.
  const [row, another] = possible.filter(({ code, text }) =>
    expectation.match === undefined
      ? possible.length === 1
      : typeof text === 'string'
        ? expectation.hasText(text)
        : expectation.categories.includes(code),
  );
  if (row === undefined || another !== undefined || emitted.some(({ kind }) => kind.code === row.code)) return [];
  if (isReportingEachLine() && seesEachUse(row)) return [];

  // For these codes, --pending-deprecation does not reveal uses inside node_modules.
  if (stateOn(row, NODE_MAJOR) === 'app') {
    return [`Node hides ${row.code} inside node_modules.${seesEachUse(row) ? ' Set TSWARN_EVERY_CALL=1.' : ''}`];
  }
  if (wantsPendingDeprecations()) return [];
  const other = seesEachUse(row) ? ', or set TSWARN_EVERY_CALL=1' : '';
  return [`Node hides ${row.code} here without --pending-deprecation. Run with that flag${other}.`];
}

function placeOf({ place }: PastWarning): string {
  return place === undefined ? '' : ` at ${describePlace(place)}`;
}
