import { releaseSandbox } from '../hooks/sandbox.js';
import type { RuleList } from '../rules/rule-list.js';
import { shared } from '../runtime/shared-state.js';
import { holdContext, runInScope } from '../scope/context.js';
import { setScopeRules } from '../scope/filters.js';
import { processScope } from '../scope/scope.js';
import { setup } from '../scope/setup.js';
import { readSettings } from '../settings/read-settings.js';
import { exitOnRefusal } from '../startup/exit-on-refusal.js';
import { setBase } from '../startup/install.js';
import { concludeRound, noteThatTestsRan } from '../startup/participation.js';
import { forgetFrames } from '../warning/frames.js';
import { watchPromiseJobs } from './guard.js';
import { portable } from './portable.js';
import { rewarnInEveryScope } from './rewarn.js';
import type { Lifecycle, Position } from './runner.js';
import { ActiveTestRun, locateNowhere, testTitle } from './test-run.js';
import { runningTests, TestScope } from './test-scope.js';

/** Turns this thread into part of a test run, once, and returns the life cycle for an adapter to drive. */
export function attachRunner(locate?: () => Position): Lifecycle {
  const run = setup.tests instanceof ActiveTestRun ? setup.tests : exitOnRefusal(start);
  if (locate !== undefined) run.locate = locate;
  let rulesBeforeFile: RuleList | undefined;
  let hasBegunTest = false;

  return {
    beginFile(file) {
      run.fileMarks.delete(file);
      rulesBeforeFile = processScope.rules;
      hasBegunTest = false;
      processScope.forgetRepeats();
      forgetFrames();
    },
    endFile() {
      for (const test of runningTests) test.end();
      if (rulesBeforeFile !== undefined) setScopeRules(processScope, rulesBeforeFile);
      run.fileMarks.clear();
      run.locate = locateNowhere;
      releaseSandbox();
      forgetFrames();
    },
    beginTest({ file, suites, titles, parent }) {
      if (!hasBegunTest) noteThatTestsRan();
      hasBegunTest = true;
      return new TestScope(() => testTitle(file, titles), { file, suites }, parent as TestScope | undefined);
    },
    outside: (action) => runInScope(undefined, action),
    settle: (then) => shared.setImmediate(then),
    portable,
    concludeRound,
  };
}

function start(): ActiveTestRun {
  const settings = readSettings();
  const run = new ActiveTestRun(!settings.disable);
  setup.tests = run;
  holdContext();
  if (run.isCapturing) rewarnInEveryScope();
  if (settings.rules.some((rule) => rule.action === 'error')) watchPromiseJobs();
  setBase(settings);
  return run;
}
