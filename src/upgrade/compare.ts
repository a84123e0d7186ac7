// What the target does that today's Node does not.

import { isQuiet, stateOn } from '../base/deprecations/deprecation.js';
import { deprecationOf } from '../base/deprecations/look-up.js';
import { type Entry, isNotice } from '../run/report/entry.js';
import { baselineLineKey, withMaskedFile } from '../run/report/identity.js';
import { visibleGroups } from '../run/report/tally.js';
import { ASSERTION, failuresOf, mergeFailures, type SeenFailure } from './failures.js';
import type { Observation } from './observe.js';
import type { RemovedApis } from './removed-apis.js';

const MAX_LOGGED = 3;

/** The failures of a run that none of the earlier ones had. Empty if it passed, or printed nothing that tells. */
export function newFailures(run: Observation, earlier: readonly Observation[], removed?: RemovedApis): SeenFailure[] {
  if (run.code === 0) return [];
  const before = earlier.flatMap((each) => failuresOf(each));
  const all = failuresOf(run, removed);
  const fresh = all.flatMap((failure) => withoutOld(failure, before) ?? []);
  const certain = fresh.filter(({ isCertain }) => isCertain);
  const logged = fresh.filter(({ isCertain, blame }) => !isCertain && blame !== undefined);
  const explained = logged.filter(({ code, needsRebuild }) => code !== undefined || needsRebuild);

  if (certain.length > 0) {
    // A server logs an error and answers 500, and all that its test can say is that it expected 200.
    const lacksCause = certain.some(({ code, message }) => code === undefined && ASSERTION.test(message));
    return mergeFailures([...certain, ...(lacksCause ? explained : [])]);
  }
  // What failed before accounts for the exit code, and a logged error then proves nothing.
  if (all.some(({ isCertain }) => isCertain) && earlier.some(({ code }) => code !== 0)) return [];
  return mergeFailures(explained.length > 0 ? explained : logged.slice(-MAX_LOGGED).reverse());
}

/** Those of these failures that another run has too, with the tests that fail in both. A removed API needs no proof. */
export function repeatedIn(run: Observation, failures: readonly SeenFailure[]): SeenFailure[] {
  const again = failuresOf(run);
  const failedAgain = new Set(again.flatMap(({ tests = [] }) => tests));
  return failures.flatMap((failure) => {
    const tests = failure.tests?.filter((test) => failedAgain.has(test));
    if (failure.code !== undefined) return failure;
    if (tests?.length) return { ...failure, tests };
    // A text that has no line may differ each time.
    return again.some(({ key, blame }) => key === failure.key || !(blame || failure.blame || tests)) ? failure : [];
  });
}

/** A test is known by its title, and anything else by its line. */
function withoutOld(failure: SeenFailure, before: readonly SeenFailure[]): SeenFailure | undefined {
  const comparable = before.filter(({ isCertain }) => isCertain || !failure.isCertain);
  if (failure.tests === undefined) return comparable.some(({ key }) => key === failure.key) ? undefined : failure;
  // A title need not name its file, and two files may have the same one.
  const isInSameFile = ({ caller }: SeenFailure): boolean =>
    !caller || !failure.caller || caller.filename === failure.caller.filename;
  const old = new Set(comparable.filter(isInSameFile).flatMap(({ tests = [] }) => tests));
  const tests = failure.tests.filter((test) => !old.has(test));
  return tests.length === 0 ? undefined : { ...failure, tests };
}

/** The target's warnings that today's Node does not give, although a probe may have seen their lines there. */
export function newWarnings(target: Observation, today: Observation, todaysMajor: number): Entry[] {
  const isSilentToday = ({ code }: Entry): boolean => {
    const row = deprecationOf(code);
    return row !== undefined && isQuiet(stateOn(row, todaysMajor));
  };
  // A file that the first run has built is an old one to the second.
  const keyOf = (group: Entry): string => baselineLineKey(withMaskedFile(group));
  const known = new Set(
    visibleGroups(today.report.entries)
      .filter((group) => !isSilentToday(group))
      .map(keyOf),
  );
  // After a failure, a runner prints it through the console, and nyc complains of the coverage.
  const mayFollowFromFailure = (group: Entry): boolean =>
    target.code !== 0 && group.name.startsWith('Console') && (group.ofTool || isFailureText(group));
  const failures = target.code === 0 ? [] : failuresOf(target);
  const isFailureText = ({ message = '' }: Entry): boolean => failures.some((each) => message.includes(each.message));
  return visibleGroups(target.report.entries).filter(
    (group) => !isNotice(group) && !known.has(keyOf(group)) && !mayFollowFromFailure(group),
  );
}
