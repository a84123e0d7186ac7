import type { Callable } from '../../base/runtime/shared-state.js';
import { plural } from '../../base/text/plural.js';
import { quote } from '../../base/text/printable.js';
import { refusal } from '../../base/text/refusal.js';
import { recentWarnings } from '../deliver/history.js';
import { isSubclass } from '../warning/categories.js';
import { type Category, ConsoleWarning, Warning } from '../warning/classes.js';
import { readField } from '../warning/error-fields.js';
import { readRest } from './arguments.js';
import { readAssertionArguments } from './assertion-arguments.js';
import { checkMatch, Expectation } from './expectation.js';
import { assertionError, captureCaller, listArrivals, setCause } from './failure.js';
import { hintsFor } from './hints.js';
import { noticeImpossibleCategories } from './likely-mistakes-in-calls.js';
import { startRecording } from './recording.js';

/**
 * Runs one of the assertions. `callee` is the one that the user called, and `call` its name, which a bundler may change.
 * `fixed` are the categories of one that takes none.
 */
export function check(callee: Callable, call: string, given: readonly unknown[], fixed?: readonly Category[]): unknown {
  const { categories = fixed ?? [Warning], rest } = readAssertionArguments(given, call, fixed === undefined);
  const wantsNone = call === 'doesNotWarn';
  const { options, fn, args } = readRest(
    rest,
    ['match', 'filters', 'global', 'console', ...(wantsNone ? [] : ['count'])],
    call,
  );
  const expectation = new Expectation(categories, checkMatch(options.match, call));
  const count = wantsNone ? 0 : checkCount(options.count, call);
  const caller = captureCaller(callee);

  return startRecording({
    call,
    options: { ...options, console: options.console || categories.some(namesConsole) },
    action: fn && (() => fn(...args)),
    judge: (scope) => {
      const stopWatching = recentWarnings.watch(scope);
      return (arrived, ending) => {
        const { meanwhile, offspring } = stopWatching();
        if (wantsNone) noticeImpossibleCategories(categories, arrived);
        const passOn = arrived.filter((emission) => !expectation.isMetBy(emission));
        const found = arrived.length - passOn.length;
        if (count === undefined ? found > 0 : found === count) return { passOn };
        if (ending.threw && isVerdictAlready(ending.error)) return { passOn };

        const lines = [headline(expectation, wantsNone, count, found), listArrivals(arrived)];
        if (ending.threw) lines.push('The function threw, and what it threw is the cause of this failure.');
        const hints = found < (count ?? 1) ? hintsFor({ expectation, arrived, meanwhile, offspring, scope }) : [];
        const failure = assertionError([...lines, ...hints.map((hint) => `Hint: ${hint}`)].join('\n'), caller);
        if (ending.threw) setCause(failure, ending.error);
        return { passOn, failure };
      };
    },
  });
}

function headline(expectation: Expectation, wantsNone: boolean, count: number | undefined, found: number): string {
  if (wantsNone) return `DID WARN. Expected no ${expectation}.`;
  if (count === undefined) return `DID NOT WARN. Expected ${expectation}.`;
  return `DID NOT WARN exactly ${plural(count, 'time')}. Expected ${count} of ${expectation}, and ${found} matched.`;
}

function checkCount(count: unknown, call: string): number | undefined {
  if (count === undefined || (typeof count === 'number' && Number.isInteger(count) && count >= 0)) return count;
  throw refusal(`${call}() got count: ${quote(count)}`, 'That is not a count.', 'Pass a whole number from 0 up.');
}

/** A failed assertion and a runner's skip say more about the test than a missing warning does. */
function isVerdictAlready(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  const names = [readField(error as Error, 'name'), error.constructor?.name];
  return names.some((name) => /^((Jest)?AssertionError|Pending(Error)?)$/.test(name ?? ''));
}

function namesConsole(category: Category): boolean {
  return typeof category === 'string'
    ? /^Console(Warning|Error)$/i.test(category)
    : isSubclass(category, ConsoleWarning);
}
