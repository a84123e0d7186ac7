import { setTestFile } from '../../base/packages/importers.js';
import { exitOnRefusal } from '../../base/runtime/exit-on-refusal.js';
import { withRealFs } from '../../base/runtime/real-fs.js';
import { shared } from '../../base/runtime/shared-state.js';
import { setScopeRules } from '../../core/api/filters.js';
import { inForce } from '../../core/decide/in-force.js';
import { forgetWhatCameOnce } from '../../core/deliver/history.js';
import { releaseSandbox } from '../../core/hooks/sandbox.js';
import { contextSwitch, currentScope, runInScope, setFallbackScope } from '../../core/scope/context.js';
import { processScope } from '../../core/scope/scope.js';
import { hookConsolesIfWanted } from '../../core/sources/console.js';
import { forgetFrames } from '../../core/warning/stack/frames.js';
import { membership } from '../../run/membership.js';
import { readSettings, type Settings } from '../../settings/read-settings.js';
import { portable } from './portable.js';
import { Try } from './retries.js';
import type { Lifecycle, SuitePath } from './runner.js';
import { ActiveTestRun, locateNowhere, testTitle } from './test-run.js';
import { runningTests, TestScope } from './test-scope.js';
import { watchPromiseJobs } from './throw-reach.js';
import { unreadConfigNoticer } from './unread-config.js';

/** Starts this thread's test run, once. `putInEffect` gets the settings that it has read. */
export function attachRunner(
  locate: (() => SuitePath) | undefined,
  putInEffect: (settings: Settings) => void,
): Lifecycle {
  const run = inForce.tests instanceof ActiveTestRun ? inForce.tests : exitOnRefusal(() => start(putInEffect));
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
      if (run.rulesBeforeFile !== undefined) setScopeRules(processScope, run.rulesBeforeFile);
      run.rulesBeforeFile = undefined;
      run.fileMarks.clear();
      run.locate = locateNowhere;
      releaseSandbox();
      forgetWhatCameOnce();
      forgetFrames();
    },
    beginTest({ file, suites, titles, parent, tries, isInBackground }) {
      if (!hasBegunTest) membership.tell({ fact: 'ran tests' });
      hasBegunTest = true;
      if (file !== undefined && file !== lastFile) run.noticeUnreadConfig(file);
      lastFile = file;
      // The run goes on, so a signal before this test did not cut it short.
      shared.stopSignal = undefined;
      const test = new TestScope(
        () => testTitle(file, titles),
        { file, suites },
        parent as TestScope | undefined,
        new Try(tries),
      );
      if (isInBackground) runningTests.delete(test);
      return test;
    },
    outside: (action) => runInScope(undefined, action),
    settle: (then) => shared.setImmediate(then),
    portable,
    expectAwait(error) {
      const checks = (currentScope().test as TestScope | undefined)?.openChecks ?? new Set();
      checks.add(error);
      return () => (checks.delete(error) ? 'in time' : 'too late');
    },
    concludeRound: (hasSucceeded) => membership.concludeRound(hasSucceeded),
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
