import type { Callable } from '../../base/runtime/shared-state.js';
import { quote } from '../../base/text/printable.js';
import { isUsageError, usageError } from '../../base/text/usage-error.js';
import { plural } from '../../base/text/wording.js';
import { inForce } from '../decide/in-force.js';
import { recentWarnings } from '../deliver/history.js';
import { isSubclass } from '../warning/categories.js';
import { type Category, ConsoleWarning, Warning } from '../warning/classes.js';
import type { Emission } from '../warning/emission.js';
import { readField } from '../warning/error-fields.js';
import { kindOf } from '../warning/kind.js';
import type { Call, Signature } from './arguments.js';
import { Expectation } from './expectation.js';
import { assertionError, captureCaller, listArrivals, setCause } from './failure.js';
import { hintsFor } from './hints.js';
import { noticeImpossibleCategories } from './likely-mistakes-in-calls.js';
import { startRecording } from './recording.js';

export interface Assertion extends Signature {
  /** Set for `doesNotWarn` and `.not.toWarn`. */
  readonly isNegative?: true;
  /** The categories to expect when the call names none. */
  readonly categories?: readonly Category[];
}

/** Runs an assertion. `callee` is the function that the user called, where the stack of a failure starts. */
export function check(assertion: Assertion, call: Call, callee: Callable): unknown {
  const { name, isNegative = false } = assertion;
  const { categories = assertion.categories ?? [Warning], match, options, fn, args } = call;
  const expectation = new Expectation(categories, match);
  const count = isNegative ? 0 : checkCount(options.count, name);
  const caller = captureCaller(callee);
  const takesConsole = Boolean(options.console) || categories.some(namesConsole);

  return startRecording({
    call: name,
    caller,
    options: { filters: options.filters, global: options.global, console: takesConsole },
    action: fn && (() => rejectPredicate(assertion, call, fn(...args))),
    mustSee: count === 0 ? (emission) => expectation.isMetBy(emission) : undefined,
    judge: (scope) => {
      const stopWatching = recentWarnings.watch(scope);
      return (arrived, ending) => {
        const { recent, startedChild } = stopWatching();
        const matches = arrived.filter((emission) => expectation.isMetBy(emission));
        const passOn = arrived.filter((emission) => !expectation.isMetBy(emission));
        const found = matches.length;
        const misread = count === 0 ? passOn.find((each) => explainOtherReading(expectation, each)) : undefined;
        if (count === undefined ? found > 0 : found === count && misread === undefined) {
          if (count === 0) noticeImpossibleCategories(name, categories, arrived);
          return { passOn };
        }
        const unwanted = found > (count ?? Infinity) ? matches : misread ? [misread] : [];
        for (const emission of unwanted) inForce.tests?.noteForRetry(emission, scope);
        if (ending.threw && (isAssertionErrorOrSkip(ending.error) || isUsageError(ending.error))) return { passOn };

        const isUnwanted = isNegative || found === count;
        const lines = [isUnwanted ? `DID WARN. Expected no ${expectation}.` : headline(expectation, count, found)];
        lines.push(listArrivals(arrived));
        if (misread !== undefined) lines.push(explainOtherReading(expectation, misread) as string);
        if (ending.threw) lines.push('The function threw, and what it threw is the cause of this failure.');
        const circumstances = { expectation, arrived, recent, startedChild, scope, takesConsole, fn };
        const hints = found < (count ?? 1) ? hintsFor(circumstances) : [];
        const failure = assertionError([...lines, ...hints.map((hint) => `Hint: ${hint}`)].join('\n'), caller);
        if (ending.threw) setCause(failure, ending.error);
        return { passOn, failure };
      };
    },
  });
}

function headline(expectation: Expectation, count: number | undefined, found: number): string {
  if (count === undefined) return `DID NOT WARN. Expected ${expectation}.`;
  return `DID NOT WARN exactly ${plural(count, 'time')}. Expected ${count} of ${expectation}, and ${found} matched.`;
}

function checkCount(count: unknown, call: string): number | undefined {
  if (count === undefined || (typeof count === 'number' && Number.isInteger(count) && count >= 0)) return count;
  throw usageError(`${call}() got count: ${quote(count)}`, 'That is not a count.', 'Pass a whole number from 0 up.');
}

/**
 * Throws for `doesNotWarn((warning) => warning.code === 'DB1', work)`, which looks like `doesNotWarn(fn, callback)` and
 * would pass without running `work`. A predicate is recognized because it returns a boolean and reads a warning's
 * fields. Any other result is returned unchanged.
 */
function rejectPredicate({ name, usage }: Assertion, { fn, args }: Call, result: unknown): unknown {
  if (typeof result !== 'boolean' || args.length !== 1 || typeof args[0] !== 'function') return result;
  if (!/\b(code|message|name|category|instanceof)\b/.test(Function.prototype.toString.call(fn))) return result;
  const fix = `Write ${usage}. To pass one function to another, write ${name}(() => first(second)).`;
  throw usageError(`${name}() got a predicate before the function`, 'A predicate cannot select warnings here.', fix);
}

/** Whether the error is a failed assertion or a runner's skip. Those are rethrown in place of "DID NOT WARN". */
function isAssertionErrorOrSkip(error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false;
  const names = [readField(error as Error, 'name'), error.constructor?.name];
  return names.some((name) => /^((Jest)?AssertionError|Pending(Error)?)$/.test(name ?? ''));
}

function namesConsole(category: Category): boolean {
  return typeof category === 'string'
    ? /^Console(Warning|Error)$/i.test(category)
    : isSubclass(category, ConsoleWarning);
}

// A string in an assertion can mean a text, a type name or a code. If a positive assertion reads it the wrong way, it
// fails. A negative one would pass, so it also tries the other readings.

/** Explains how a warning that does not meet the expectation would meet it, had its strings been read differently. */
function explainOtherReading(expectation: Expectation, emission: Emission): string | undefined {
  const explanations = [
    ...(expectation.hasKind(emission.kind) ? [] : [rereadCategories(expectation, emission)]),
    ...(expectation.hasText(emission.message) ? [] : [rereadPattern(expectation, emission)]),
  ];
  return explanations.includes(undefined) ? undefined : explanations.join(' ');
}

function rereadCategories({ categories }: Expectation, { kind, message }: Emission): string | undefined {
  for (const category of categories) {
    if (typeof category !== 'string') continue;
    const name = quote(category);
    if (message.includes(category)) {
      return `${name} was passed as a type or a code, but it appears in the text of a warning. For text, pass { match: ${name} }. For a type alone, pass its class.`;
    }
    if (kind.code !== undefined && normalizeCode(kind.code) === normalizeCode(category)) {
      return `${name} looks like a misspelling of the code ${quote(kind.code)}, which a warning has.`;
    }
    if (/[,|]/.test(category) && category.split(/[,|]/).some((part) => kind.is(part.trim()))) {
      return `${name} is read as one name, and a warning has one of its parts. For several names, pass an array.`;
    }
  }
  return undefined;
}

function rereadPattern({ match }: Expectation, { kind }: Emission): string | undefined {
  // As a type, "warning" or "*" would match every warning, which nobody means by a text.
  if (typeof match !== 'string' || !kind.is(match) || kindOf('Warning', undefined).is(match)) return undefined;
  const reading = kind.hasCode(match) ? 'code' : 'type';
  return `${quote(match)} was passed as text, but it is the ${reading} of a warning. For the ${reading}, pass it as the category. For text alone, pass a RegExp.`;
}

/** Drops letter case, separators and leading zeros, so that `dep-05` equals `DEP0005`. */
function normalizeCode(code: string): string {
  return code
    .toLowerCase()
    .replace(/[\s_[\]-]/g, '')
    .replace(/(^|\D)0+/g, '$1');
}
