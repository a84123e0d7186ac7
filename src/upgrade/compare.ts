// Compares runs, to find the failures and warnings that only the target Node has.

import { isQuiet, stateOn } from '../base/deprecations/deprecation.js';
import { deprecationOf } from '../base/deprecations/look-up.js';
import { type Entry, isNotice } from '../run/report/entry.js';
import { baselineLineKey, withMaskedFile } from '../run/report/identity.js';
import { visibleGroups } from '../run/report/tally.js';
import { ASSERTION, failuresOf, mergeFailures, type SeenFailure } from './failures.js';
import type { Observation } from './observe.js';
import { parsePrintedError } from './printed-error.js';
import type { RemovedApis } from './removed-apis.js';

const MAX_LOGGED = 3;

/**
 * Returns the failures of a run that none of the earlier runs had. Empty if it passed, or printed no recognizable
 * error.
 */
export function newFailures(run: Observation, earlier: readonly Observation[], removed?: RemovedApis): SeenFailure[] {
  if (run.code === 0) return newCrashes(run, earlier, removed);
  const before = earlier.flatMap((each) => failuresOf(each));
  const all = failuresOf(run, removed);
  const fresh = all.flatMap((failure) => withoutOld(failure, before) ?? []);
  const certain = fresh.filter(({ isCertain }) => isCertain);
  const logged = fresh.filter(({ isCertain, blame }) => !isCertain && blame !== undefined);
  const explained = logged.filter(({ code, needsRebuild }) => code !== undefined || needsRebuild);

  if (certain.length > 0) {
    // A failed assertion may not show the cause, as when a server logs an error and answers 500. So add logged errors
    // that a removed API explains.
    const lacksCause = certain.some(({ code, message }) => code === undefined && ASSERTION.test(message));
    return mergeFailures([...certain, ...(lacksCause ? explained : [])]);
  }
  // An old failure already explains the exit code, so a logged error proves nothing.
  if (all.some(({ isCertain }) => isCertain) && earlier.some(({ code }) => code !== 0)) return [];
  return mergeFailures(explained.length > 0 ? explained : logged.slice(-MAX_LOGGED).reverse());
}

/**
 * For a command that exits with 0 although a child has died of an uncaught error, as Nest's CLI does. A test may crash a
 * child on purpose, with a path or a text that differs in each run. So unless a removed API explains a crash, it counts
 * only if more processes have died than in each earlier run.
 */
function newCrashes(run: Observation, earlier: readonly Observation[], removed?: RemovedApis): SeenFailure[] {
  const before = earlier.flatMap((each) => crashesOf(each));
  const countIn = ({ processes }: Observation): number => processes.filter(({ crash }) => crash !== undefined).length;
  const hasMore = earlier.every((each) => countIn(each) < countIn(run));
  const crashes = crashesOf(run, removed);
  const fresh = crashes.filter(({ key, code }) => (hasMore || code) && !before.some((each) => each.key === key));
  const isNewText = ({ message }: SeenFailure): boolean => !before.some((each) => each.message === message);
  return mergeFailures(fresh.some(isNewText) ? fresh.filter(isNewText) : fresh);
}

/** The uncaught errors of the watched processes. The printed form of one is added, since it has a syntax error's line. */
function crashesOf(run: Observation, removed?: RemovedApis): SeenFailure[] {
  const reported = run.processes.flatMap(
    ({ crash }) => (crash && parsePrintedError('crash', crash.split('\n'), [])) || [],
  );
  const messages = new Set(reported.map(({ parts }) => parts[0]?.message));
  const printed = run.errors.filter(({ kind, parts }) => kind === 'crash' && messages.has(parts[0]?.message));
  return failuresOf({ ...run, errors: [...printed, ...reported] }, removed);
}

/**
 * Returns those of `failures` that also occur in `run`, with the tests that fail in both. A removed API needs no
 * repeat.
 */
export function repeatedIn(run: Observation, failures: readonly SeenFailure[]): SeenFailure[] {
  const again = run.code === 0 ? crashesOf(run) : failuresOf(run);
  const failedAgain = new Set(again.flatMap(({ tests = [] }) => tests));
  return failures.flatMap((failure) => {
    const tests = failure.tests?.filter((test) => failedAgain.has(test));
    if (failure.code !== undefined) return failure;
    if (tests?.length) return { ...failure, tests };
    // A failure without a line or a test can only be compared by text, which may vary, so any other such failure
    // counts.
    return again.some(({ key, blame }) => key === failure.key || !(blame || failure.blame || tests)) ? failure : [];
  });
}

/** Removes what had already failed before. Tests are compared by title, and other failures by line. */
function withoutOld(failure: SeenFailure, before: readonly SeenFailure[]): SeenFailure | undefined {
  const comparable = before.filter(({ isCertain }) => isCertain || !failure.isCertain);
  if (failure.tests === undefined) return comparable.some(({ key }) => key === failure.key) ? undefined : failure;
  // A title may not include its file, and two files may have tests with the same title.
  const isInSameFile = ({ caller }: SeenFailure): boolean =>
    !caller || !failure.caller || caller.filename === failure.caller.filename;
  const old = new Set(comparable.filter(isInSameFile).flatMap(({ tests = [] }) => tests));
  const tests = failure.tests.filter((test) => !old.has(test));
  return tests.length === 0 ? undefined : { ...failure, tests };
}

/** Returns the target's warnings that the current Node does not emit, even if a probe saw their lines there. */
export function newWarnings(target: Observation, onCurrent: Observation, currentMajor: number): Entry[] {
  const isSilentOnCurrent = ({ code }: Entry): boolean => {
    const row = deprecationOf(code);
    return row !== undefined && isQuiet(stateOn(row, currentMajor));
  };
  // Mask file names, because a file that the first run built already exists in the second, and would get another key.
  const keyOf = (group: Entry): string => baselineLineKey(withMaskedFile(group));
  const known = new Set(
    visibleGroups(onCurrent.report.entries)
      .filter((group) => !isSilentOnCurrent(group))
      .map(keyOf),
  );
  // After a failure, tools print about it through the console, such as the runner and nyc. Those are not new warnings.
  const mayFollowFromFailure = (group: Entry): boolean =>
    target.code !== 0 && group.name.startsWith('Console') && (group.ofTool || isFailureText(group));
  const failures = target.code === 0 ? [] : failuresOf(target);
  const isFailureText = ({ message = '' }: Entry): boolean => failures.some((each) => message.includes(each.message));
  return visibleGroups(target.report.entries).filter(
    (group) => !isNotice(group) && !known.has(keyOf(group)) && !mayFollowFromFailure(group),
  );
}

/** For a run that passed: the errors that it printed, and that a removed API explains. The program may have stopped short. */
export function caughtErrors(run: Observation, removed: RemovedApis): SeenFailure[] {
  return mergeFailures(failuresOf(run, removed).filter(({ code }) => code !== undefined));
}
