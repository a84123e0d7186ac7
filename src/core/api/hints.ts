import { seesEachUse, stateOn } from '../../base/deprecations/deprecation.js';
import { deprecationOf } from '../../base/deprecations/look-up.js';
import { DEPRECATIONS } from '../../base/deprecations/table.js';
import { wantsPendingDeprecations } from '../../base/runtime/node-flags.js';
import { NODE_MAJOR } from '../../base/runtime/other-runtime.js';
import { shared } from '../../base/runtime/shared-state.js';
import { printable, quote } from '../../base/text/printable.js';
import { type Meanwhile, type OnceOnlyWarning, onceOnlyWarnings, type PastWarning } from '../deliver/history.js';
import type { Scope } from '../scope/scope.js';
import { isReportingEachLine } from '../sources/known-lines.js';
import { describePlace, describeWarning } from '../warning/describe.js';
import type { Emission } from '../warning/emission.js';
import { kindOf } from '../warning/kind.js';
import type { Expectation } from './expectation.js';

const MAX_ONCE_ONLY_HINTS = 3;

interface Circumstances extends Meanwhile {
  readonly expectation: Expectation;
  readonly arrived: readonly Emission[];
  readonly scope: Scope;
}

/** Why a warning that was expected may not have come, and what to do about it. */
export function hintsFor({ expectation, arrived, meanwhile, offspring, scope }: Circumstances): string[] {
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

  const matches = meanwhile.filter((past) => expectation.isMetBy(past));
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
  if (offspring !== undefined && arrived.length === 0) {
    const repair =
      offspring === 'worker thread' ? 'Assert inside the worker' : 'Assert inside the child, or on its stderr';
    return [...hints, `A ${offspring} was started, and a scope does not reach into one. ${repair}.`];
  }
  const spent = likeliestSpent(expectation);
  return [...hints, ...spent.map(onceOnlyHint), ...flagHints(expectation, spent)];
}

/** Any deprecation would match a class. Then what a library has said is likelier to be meant than a code of Node's. */
function likeliestSpent(expectation: Expectation): OnceOnlyWarning[] {
  const comesAgain = ({ kind, onceBy }: OnceOnlyWarning): boolean => {
    const row = deprecationOf(kind.code);
    if (onceBy === 'util.deprecate') return shared.rewrap !== undefined;
    return row !== undefined && isReportingEachLine() && seesEachUse(row);
  };
  const spent = onceOnlyWarnings().filter((past) => expectation.isMetBy(past) && !comesAgain(past));
  const ofLibraries = spent.filter(({ onceBy }) => onceBy !== 'Node');
  return (ofLibraries.length > 0 ? ofLibraries : spent).slice(-MAX_ONCE_ONLY_HINTS);
}

function onceOnlyHint(past: OnceOnlyWarning): string {
  const { onceBy, kind, testName, outcome } = past;
  const how = onceBy === 'depd' ? 'once per calling line' : 'once per process';
  const what = kind.code ?? `"${past.message.slice(0, 80)}"`;
  const where = `${placeOf(past)}${testName === undefined ? '' : ` in ${testName}`}`;
  if (onceBy === undefined) {
    const repair = 'If its code says it only once, assert on that first use, or load that code afresh.';
    return printable(`${what} came once before${where}, where it was ${outcome}. ${repair}`);
  }
  return printable(
    `${onceBy} emits ${what} ${how}, and already did so${where}, where it was ${outcome}. ` +
      `Assert on that first use, or ${onceBy === 'Node' || onceBy === 'util.deprecate' ? 'set TSWARN_EVERY_CALL=1' : 'run this one in a process of its own'}.`,
  );
}

function flagHints(expectation: Expectation, spent: readonly PastWarning[]): string[] {
  const quiet = DEPRECATIONS.filter((row) => ['pending', 'app', 'app+'].includes(stateOn(row, NODE_MAJOR)));
  const possible = quiet.filter(({ code }) => expectation.hasKind(kindOf('DeprecationWarning', code)));
  if (possible.length === 0) return [];
  if (process.noDeprecation) return ['Under --no-deprecation, Node and util.deprecate emit no deprecations.'];
  if (isReportingEachLine() && possible.some(seesEachUse)) return [];
  const [row] = possible.filter(({ code }) => !spent.some(({ kind }) => kind.code === code));
  if (row === undefined || expectation.hasKind(kindOf('Warning', undefined))) return [];
  if (possible.length > 1 && spent.length > 0) return [];
  if (possible.length > 1)
    return [
      'Node gives many deprecations only at their first use, and hides some. TSWARN_EVERY_CALL=1 reports each line.',
    ];

  const state = stateOn(row, NODE_MAJOR);
  // The flag does not reveal a dependency's use of these.
  if (state === 'app') return [`Node hides ${row.code} inside node_modules. Set TSWARN_EVERY_CALL=1.`];
  if (wantsPendingDeprecations()) return [];
  const other = seesEachUse(row) ? ', or set TSWARN_EVERY_CALL=1' : '';
  return [`Node hides ${row.code} here without --pending-deprecation. Run with that flag${other}.`];
}

function placeOf({ place }: PastWarning): string {
  return place === undefined ? '' : ` at ${describePlace(place)}`;
}
