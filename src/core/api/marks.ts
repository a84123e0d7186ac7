import { usageError } from '../../base/text/usage-error.js';
import { inForce, type TestRun } from '../decide/in-force.js';
import type { Rule } from '../rules/rule.js';
import { RuleList } from '../rules/rule-list.js';
import { currentScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';
import { findSite } from '../warning/blame/site.js';
import { describePlace } from '../warning/describe.js';
import { liveFrames } from '../warning/stack/frames.js';
import { parseCodeRules } from './code-rules.js';
import { addToRecord, WarningsRecorder } from './recorder.js';

const PLUG_IN =
  'mocha --require tswarn/mocha; node --require tswarn/node-test --test; ' +
  "plugins: [tswarn()] from 'tswarn/vitest'; preset: 'tswarn' for Jest.";

/** The recorder of each test, keyed by the scope's `record` callback, so it is freed when the test ends. */
const recorders = new WeakMap<object, WarningsRecorder<undefined>>();

/**
 * Marks a file, a suite or a test with rules, depending on where it is called. The innermost mark wins, and any
 * mark beats the start-up rules.
 *
 * @param rules Each is `'action:message:category:module:lineno'`, or the same as an object.
 * @throws {TypeError} If a rule is invalid, or no test runner's adapter is active.
 * @example
 * describe('legacy API', () => {
 *   useFilters('ignore::DeprecationWarning');
 *   it('is strict here', () => useFilters('error'));
 * });
 */
export function useFilters(...rules: Rule[]): void {
  const run = testRun('useFilters');
  const parsed = parseCodeRules(rules, 'useFilters()');
  const caller = parsed.some(({ action }) => action === 'ignore') ? findSite(liveFrames(useFilters, 3), 1) : undefined;
  run.addMarks(parsed, caller && describePlace(caller));
}

/**
 * The current test's recorder, which records from the first call until the test ends.
 *
 * @returns The same live recorder for every call within one test.
 * @throws {TypeError} If no test runner's adapter is active, or no test is running.
 * @example
 * const record = recwarn();
 * connect();
 * assert.match(record.pop(DeprecationWarning).message, /use open/);
 */
export function recwarn(): WarningsRecorder<undefined>;
export function recwarn(...given: unknown[]): WarningsRecorder<undefined> {
  // Other arguments are allowed, because `beforeEach(recwarn)` receives the runner's context. Vitest's is a function with a `task`.
  if (given.length === 1 && typeof given[0] === 'function' && !('task' in given[0]))
    throw usageError('recwarn() got a function', 'It would never run.', 'Write catchWarnings(() => work()).');
  testRun('recwarn');
  const { test } = currentScope();
  if (test?.isOpen) return recorderOf(test);
  const problem = 'No test is running in this async context.';
  throw usageError(
    'recwarn() needs a test',
    problem,
    'Call it in a test or a beforeEach hook, or use catchWarnings().',
  );
}

/** Turns the test's scope into a recorder on the first call. Like any recorder, it starts with the rule `always`. */
function recorderOf(test: Scope): WarningsRecorder<undefined> {
  const known = test.record && recorders.get(test.record);
  if (known !== undefined) return known;
  const recorder = new WarningsRecorder<undefined>();
  test.setRules(RuleList.empty);
  test.record = (emission) => addToRecord(recorder, emission);
  recorders.set(test.record, recorder);
  return recorder;
}

function testRun(call: string): TestRun {
  if (inForce.tests !== undefined) return inForce.tests;
  throw usageError(`${call}() needs a test runner's adapter`, 'None is active.', `Plug one in: ${PLUG_IN}`);
}
