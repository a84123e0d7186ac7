// The interface between tswarn and a test runner. Each runner's adapter calls it as files and tests begin and end, so
// that warnings are attributed to tests in the same way under every runner.

import { dirname } from 'node:path';
import { setTestFile } from '../../base/packages/importers.js';
import { fromRoot } from '../../base/packages/paths.js';
import { exitOnUsageError } from '../../base/runtime/exit-on-usage-error.js';
import { memoize } from '../../base/runtime/memoize.js';
import { realPath, workingDirectory } from '../../base/runtime/root.js';
import { shared } from '../../base/runtime/shared-state.js';
import { withRealFs } from '../../base/runtime/stubs.js';
import { shellWord } from '../../base/text/escape.js';
import { setScopeRules } from '../../core/api/filters.js';
import { abandonRecordings, failRunForAssertion } from '../../core/api/open-recordings.js';
import { inForce } from '../../core/decide/in-force.js';
import { forgetWhatCameOnce } from '../../core/deliver/history.js';
import { releaseSandbox } from '../../core/hooks/sandbox.js';
import { contextSwitch, currentScope, runInScope, setFallbackScope } from '../../core/scope/context.js';
import { processScope } from '../../core/scope/scope.js';
import { hookConsolesIfWanted } from '../../core/sources/console.js';
import { notice } from '../../core/sources/notice.js';
import { forgetFrames } from '../../core/warning/stack/frames.js';
import { noteEndOfTestFile } from '../../core/warning/stack/source-map.js';
import { threadRuns } from '../../run/thread-runs.js';
import { nearestConfigPath } from '../../settings/config-file.js';
import { runChain } from '../../settings/inherited.js';
import { variable } from '../../settings/layers.js';
import { readSettings, type Settings } from '../../settings/read-settings.js';
import { portable } from './portable.js';
import { Attempt } from './retries.js';
import type { Lifecycle, SuitePath } from './runner.js';
import { ActiveTestRun, locateNowhere, testTitle } from './test-run.js';
import { runningTests, TestScope } from './test-scope.js';
import { watchPromiseJobs } from './throw-reach.js';

/**
 * Starts this thread's test run on the first call, and returns the lifecycle object. `putInEffect` applies its
 * settings.
 */
export function attachRunner(
  locate: (() => SuitePath) | undefined,
  putInEffect: (settings: Settings) => void,
): Lifecycle {
  const run = inForce.tests instanceof ActiveTestRun ? inForce.tests : exitOnUsageError(() => start(putInEffect));
  if (locate !== undefined) run.locate = locate;
  let hasBegunTest = false;
  let lastFile: string | undefined;

  return {
    beginFile(file) {
      hookConsolesIfWanted();
      setTestFile(file);
      run.fileMarks.delete(file);
      run.rulesBeforeFile = processScope.rules;
      hasBegunTest = false;
      processScope.forgetRepeats();
      forgetFrames();
    },
    endFile() {
      for (const test of runningTests) test.end();
      for (const failure of abandonRecordings()) failRunForAssertion(failure);
      if (run.rulesBeforeFile !== undefined) setScopeRules(processScope, run.rulesBeforeFile);
      run.rulesBeforeFile = undefined;
      run.fileMarks.clear();
      run.locate = locateNowhere;
      noteEndOfTestFile();
      releaseSandbox();
      forgetWhatCameOnce();
      forgetFrames();
    },
    beginTest({ file, suites, titles, parent, tries, isInBackground }) {
      if (!hasBegunTest) threadRuns.record({ fact: 'ran tests' });
      hasBegunTest = true;
      if (file !== undefined && file !== lastFile) run.noticeUnreadConfig(file);
      lastFile = file;
      // Tests are still running, so an earlier signal did not interrupt the run.
      shared.stopSignal = undefined;
      const test = new TestScope(
        () => testTitle(file, titles),
        { file, suites },
        parent as TestScope | undefined,
        new Attempt(tries),
      );
      if (isInBackground) runningTests.delete(test);
      return test;
    },
    outside: (action) => runInScope(undefined, action),
    settle: (then, test) => shared.setImmediate(test instanceof TestScope ? () => test.afterAssertions(then) : then),
    portable,
    expectAwait(error) {
      const checks = (currentScope().test as TestScope | undefined)?.openChecks ?? new Set();
      checks.add(error);
      return () => (checks.delete(error) ? 'in time' : 'too late');
    },
    concludeRound: (hasSucceeded) => threadRuns.concludeRound(hasSucceeded),
  };
}

function start(putInEffect: (settings: Settings) => void): ActiveTestRun {
  const settings = withRealFs(() => readSettings('adapter'));
  const run = new ActiveTestRun(!settings.disable, unreadConfigNoticer(settings));
  inForce.tests = run;
  setFallbackScope(() => run.soleTest());
  contextSwitch.acquire();
  if (settings.rules.some((rule) => rule.action === 'error')) watchPromiseJobs();
  putInEffect(settings);
  return run;
}

/**
 * Settings are found from the working directory, but a runner may have another root, as with `jest -c
 * api/jest.config.js`. The returned function takes a test file, and emits a notice if the config file above it is not
 * in use.
 */
function unreadConfigNoticer(settings: Settings): (file: string) => void {
  if (settings.disable || variable('TSWARN_CONFIG') !== undefined) return () => {};
  const inUse = [settings.file, ...runChain(settings.run).map(({ origins }) => origins?.file)];
  const check = memoize((folder) => {
    const path = withRealFs(() => nearestConfigPath(folder));
    if (path === undefined || inUse.some((file) => file !== undefined && realPath(file) === realPath(path))) return;
    const name = fromRoot(path, workingDirectory());
    notice(
      `${name} has no effect on this run. Start the tests in its folder, or set TSWARN_CONFIG=${shellWord(name)}.`,
    );
  });
  return (file) => check(dirname(file));
}
