import { refusal } from '../../base/text/refusal.js';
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

/** By the function that feeds it, which a test drops as it ends. */
const recorders = new WeakMap<object, WarningsRecorder<undefined>>();

/**
 * Marks a file, a suite or a test with rules, depending on where it is called. The innermost mark wins, and any
 * mark beats the start-up rules.
 *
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
 * @example
 * const record = recwarn();
 * connect();
 * assert.match(record.pop(DeprecationWarning).message, /use open/);
 */
export function recwarn(): WarningsRecorder<undefined> {
  testRun('recwarn');
  const { test } = currentScope();
  if (test?.isOpen) return recorderOf(test);
  const problem = 'No test is running in this async context.';
  throw refusal('recwarn() needs a test', problem, 'Call it in a test or a beforeEach hook, or use catchWarnings().');
}

/** From the first call on, the test is a recorder, and like any other it starts from `always`. */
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
  throw refusal(`${call}() needs a test runner's adapter`, 'None is active.', `Plug one in: ${PLUG_IN}`);
}
