// The state that tswarn keeps in a thread while a test runner is running tests there.

import { fromRoot } from '../../base/packages/paths.js';
import { projectRoot } from '../../base/runtime/root.js';
import { quote } from '../../base/text/printable.js';
import { inForce, type TestRun } from '../../core/decide/in-force.js';
import { describePolicyError, failRun } from '../../core/deliver/policy-errors.js';
import { matches } from '../../core/rules/match.js';
import type { ParsedRule } from '../../core/rules/rule.js';
import { RuleList } from '../../core/rules/rule-list.js';
import { contextScope } from '../../core/scope/context.js';
import { processScope, type Scope } from '../../core/scope/scope.js';
import type { Emission } from '../../core/warning/emission.js';
import { TITLE_SEPARATOR } from '../../run/report/entry.js';
import { Attempt } from './retries.js';
import type { SuitePath } from './runner.js';
import { runningTests, TestScope } from './test-scope.js';
import { canThrowIntoTest, watchPromiseJobs } from './throw-reach.js';

/** Attributes each warning to a test, applies `useFilters()` rules ("marks"), and fails tests for `error` rules. */
export class ActiveTestRun implements TestRun {
  /** Returns the runner's current file and suites. */
  locate: () => SuitePath = locateNowhere;
  /** The process-wide rules from code at the time when the current file began. */
  rulesBeforeFile: RuleList | undefined;
  readonly fileMarks = new Map<string, RuleList>();
  readonly #suiteMarks = new WeakMap<object, RuleList>();
  readonly #unusedMarks = new WeakMap<ParsedRule, string>();
  #hasMarks = false;

  constructor(
    readonly isCapturing: boolean,
    readonly noticeUnreadConfig: (file: string) => void,
  ) {}

  /** Returns the running test, if there is exactly one. */
  soleTest(): TestScope | undefined {
    // A test that is waiting for its subtest does not count separately.
    const latest = [...runningTests].at(-1);
    for (const test of runningTests) if (!latest?.isWithin(test)) return undefined;
    return latest;
  }

  get isInTest(): boolean {
    return runningTests.size > 0;
  }

  scopeOfFile(): Scope {
    const suitePath = this.locate();
    const title = (): string => testTitle(suitePath.file, []) || 'outside any test';
    const scope = new TestScope(title, suitePath, undefined, new Attempt(undefined));
    scope.end();
    return scope;
  }

  addMarks(given: readonly ParsedRule[], place = 'an unknown line'): void {
    if (!this.isCapturing) return;
    // Copy the rules, so that the same rule on two lines is tracked as two marks.
    const rules = given.map((rule) => ({ ...rule }));
    for (const rule of rules.filter(({ action }) => action === 'ignore')) {
      const mark = `${quote(rule.text)} at ${place}`;
      this.#unusedMarks.set(rule, mark);
      inForce.collector?.noteMark(mark, false);
    }
    this.#hasMarks = true;
    if (rules.some((rule) => rule.action === 'error')) watchPromiseJobs();
    // Use only the async context, because node:test runs tests while an async `describe` is still defining others.
    const test = contextScope()?.test as TestScope | undefined;
    const { file = '', suites } = test?.suitePath ?? this.locate();
    const suite = suites.at(-1);
    if (test !== undefined) test.marks = test.marks.with(rules);
    else if (suite !== undefined) {
      this.#suiteMarks.set(suite, (this.#suiteMarks.get(suite) ?? RuleList.empty).with(rules));
    } else this.fileMarks.set(file, (this.fileMarks.get(file) ?? RuleList.empty).with(rules));
    (test ?? processScope).forgetRepeats();
  }

  ruleFromUseFilters(emission: Emission, scope: Scope): ParsedRule | undefined {
    if (!this.#hasMarks) return undefined;
    const test = this.#testOf(scope);
    const { file = '', suites } = test?.suitePath ?? this.locate();
    const lists = [
      this.fileMarks.get(''),
      this.fileMarks.get(file),
      ...suites.map((suite) => this.#suiteMarks.get(suite)),
    ];
    const outerCount = lists.length;
    for (let each: Scope | undefined = test; each instanceof TestScope; each = each.parent) {
      lists.splice(outerCount, 0, each.marks);
    }
    this.#noteUsedMarks(lists, emission);
    for (const list of lists.reverse()) {
      const rule = list?.winner(emission);
      if (rule !== undefined) return rule;
    }
    return undefined;
  }

  testName(scope: Scope): string | undefined {
    const test = this.#testOf(scope);
    if (test !== undefined) return test.isOpen ? test.title() : `${test.title()} (late)`;
    const { file } = this.locate();
    return file && fromRoot(file, projectRoot());
  }

  runningTitle(scope: Scope): string | undefined {
    const test = this.#testOf(scope);
    return test?.isOpen ? test.title() : undefined;
  }

  noteForRetry(emission: Emission, scope: Scope): void {
    const test = this.#testOf(scope);
    if (test?.isOpen) test.attempt.note(emission);
  }

  failFor(emission: Emission, scope: Scope, rule: ParsedRule, isPolicy: boolean): boolean {
    const test = this.#testOf(scope);
    const isLate = test !== undefined && !test.isOpen && !scope.isOpen;
    this.noteForRetry(emission, scope);
    // A rule from code throws an ordinary exception, unless its test has ended and it would hit another one.
    if (!isPolicy && !isLate) return true;

    const reason = describePolicyError(emission, rule);
    if (test === undefined || test.hasVerdict) {
      const testName = this.testName(scope);
      failRun(testName === undefined ? reason : `${reason} in ${testName}`);
      return false;
    }
    test.recordFailure(emission.warning, reason);
    return test.mayThrow && isInContextOf(test) && canThrowIntoTest() && emission.hasCaller;
  }

  /** A mark counts as used when it matches, even if another rule wins. */
  #noteUsedMarks(lists: readonly (RuleList | undefined)[], emission: Emission): void {
    for (const rule of lists.flatMap((list) => list?.rules ?? [])) {
      const mark = this.#unusedMarks.get(rule);
      if (mark === undefined || !matches(rule, emission)) continue;
      this.#unusedMarks.delete(rule);
      inForce.collector?.noteMark(mark, true);
    }
  }

  #testOf(scope: Scope): TestScope | undefined {
    return (scope.test as TestScope | undefined) ?? this.soleTest();
  }
}

export function locateNowhere(): SuitePath {
  return { file: undefined, suites: [] };
}

export function testTitle(file: string | undefined, titles: readonly string[]): string {
  return [...(file === undefined ? [] : [fromRoot(file, projectRoot())]), ...titles].join(TITLE_SEPARATOR);
}

/**
 * False for a warning from shared work, such as a server, which is attributed to the test only because it is running.
 */
function isInContextOf(test: TestScope): boolean {
  return contextScope()?.test === test;
}
