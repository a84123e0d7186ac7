// The state of one running test: its filter rules, its unfinished assertions, and the warning that is to fail it.

import { clearTimeout, setTimeout } from 'node:timers';
import { shared } from '../../base/runtime/shared-state.js';
import { abandonRecordings, failRunForAssertion, unfinishedAssertions } from '../../core/api/open-recordings.js';
import { inForce } from '../../core/decide/in-force.js';
import { failRun } from '../../core/deliver/policy-errors.js';
import { mocksOnConsole } from '../../core/hooks/console-methods.js';
import { RuleList } from '../../core/rules/rule-list.js';
import { runInScope } from '../../core/scope/context.js';
import { processScope, Scope } from '../../core/scope/scope.js';
import { notice } from '../../core/sources/notice.js';
import type { Warning } from '../../core/warning/classes.js';
import { isError } from '../../core/warning/error-fields.js';
import { portable } from './portable.js';
import type { Attempt } from './retries.js';
import type { RunningTest, SuitePath } from './runner.js';
import { testBody } from './throw-reach.js';

/** How long a test waits for an assertion that it did not await. It is the default timeout of Jest and Vitest. */
const ASSERTION_TIMEOUT = 5000;

/** The tests that have begun and not ended, other than those in the background. */
export const runningTests = new Set<TestScope>();

/** The scope of one attempt at one test. Warnings from work that it leaks are attributed to it even after it ends. */
export class TestScope extends Scope implements RunningTest {
  marks: RuleList = RuleList.empty;
  /** Whether a throw would fail only this test. In a mocha hook, for example, it would skip the rest of the suite. */
  mayThrow = true;
  hasVerdict = false;
  #hasFailed = false;
  #openChecks: Set<Error> | undefined;
  #failure: { warning: Warning; reason: string } | undefined;
  readonly #checkConsole: (() => void) | undefined;

  constructor(
    /** A function, because most tests never warn and never need their title. */
    readonly title: () => string,
    readonly suitePath: SuitePath,
    parent: TestScope | undefined,
    readonly attempt: Attempt,
  ) {
    super(parent ?? processScope);
    this.test = this;
    this.#checkConsole = watchForLeftMock(title);
    runningTests.add(this);
  }

  run<Result>(action: () => Result, mayThrow = true): Result {
    this.mayThrow = mayThrow;
    return runInScope(this, () => testBody.run(action));
  }

  /** The errors for the async matchers that the test must await, and that are still running. */
  get openChecks(): Set<Error> {
    this.#openChecks ??= new Set();
    return this.#openChecks;
  }

  unawaited(): Error | undefined {
    const [first] = this.#openChecks ?? [];
    this.#openChecks?.clear();
    const [failure] = abandonRecordings(this);
    return first ?? portable(failure);
  }

  /**
   * Calls `then` once the assertions that the test did not await have finished. An unawaited matcher fails it without
   * waiting.
   */
  afterAssertions(then: () => void): void {
    if (this.#openChecks?.size || unfinishedAssertions(this).length === 0) then();
    else void waitForAssertions(this).then(() => shared.setImmediate(then));
  }

  /** Records a warning that an `error` rule matched in this test. Only the first is reported. */
  recordFailure(warning: Warning, reason: string): void {
    this.#failure ??= { warning, reason };
  }

  verdict(ownError?: unknown): unknown {
    const earlier = this.attempt.conclude(this.title);
    const warning = this.#failure?.warning ?? earlier?.warning;
    this.hasVerdict = true;
    this.#failure = undefined;
    this.#hasFailed = Boolean(ownError || warning);
    if (!ownError) return warning && portable(warning);
    // A thrown warning that the code caught may be why the test then failed, so attach it as the cause.
    if (warning && warning !== ownError && isError(ownError) && !('cause' in ownError)) {
      Reflect.defineProperty(ownError, 'cause', { value: portable(warning), configurable: true, writable: true });
    }
    return portable(ownError);
  }

  end(): void {
    if (!this.isOpen) return;
    // A test that timed out leaves its assertions open, and a retry of it may still pass.
    for (const failure of abandonRecordings(this)) if (!this.#hasFailed) failRunForAssertion(failure, this.title());
    if (this.#failure !== undefined) failRun(`${this.#failure.reason} in ${this.title()}`);
    this.hasVerdict = true;
    this.#failure = undefined;
    this.close();
    runningTests.delete(this);
    this.#checkConsole?.();
  }
}

/** Waits in a loop, because one assertion ending may start another, as on the next line of an async helper. */
async function waitForAssertions(test: TestScope): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise((resolve) => {
    timer = setTimeout(resolve, ASSERTION_TIMEOUT, 'timeout');
  });
  for (let pending = unfinishedAssertions(test); pending.length > 0; pending = unfinishedAssertions(test)) {
    if ((await Promise.race([timeout, Promise.all(pending)])) === 'timeout') break;
    await new Promise((resolve) => shared.setImmediate(resolve));
  }
  clearTimeout(timer);
}

/** The console mocks that were added during a test and were still there at its end, with that test's title. */
const suspects = new WeakMap<object, () => string>();
let hasTold = false;

/**
 * Detects console mocks that a test leaves behind. Call it when a test begins, and the returned function when it ends.
 * A runner may restore mocks just before the next test, so a mock is reported only if it outlasts that one too.
 */
function watchForLeftMock(title: () => string): (() => void) | undefined {
  if (inForce.console === undefined || hasTold) return undefined;
  const before = mocksOnConsole(inForce.console?.methods ?? []);
  return () => {
    for (const mock of mocksOnConsole(inForce.console?.methods ?? [])) {
      const culprit = suspects.get(Object(mock));
      if (culprit !== undefined && !hasTold) {
        hasTold = true;
        notice(
          `"${culprit()}" left a mock on console behind, which hides the calls of later tests. Restore it when the test ends.`,
        );
      } else if (!before.includes(mock)) suspects.set(Object(mock), title);
    }
  };
}
