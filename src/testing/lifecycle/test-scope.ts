import { failRun } from '../../core/deliver/policy-errors.js';
import { RuleList } from '../../core/rules/rule-list.js';
import { runInScope } from '../../core/scope/context.js';
import { processScope, Scope } from '../../core/scope/scope.js';
import type { Warning } from '../../core/warning/classes.js';
import { isError } from '../../core/warning/error-fields.js';
import { watchForLeftMock } from './left-mocks.js';
import { portable } from './portable.js';
import type { Try } from './retries.js';
import type { RunningTest, SuitePath } from './runner.js';
import { testBody } from './throw-reach.js';

/** The tests that have begun and not ended, other than those in the background. */
export const runningTests = new Set<TestScope>();

/** One attempt at one test. It stays the owner of its leaked work after it has ended. */
export class TestScope extends Scope implements RunningTest {
  marks: RuleList = RuleList.empty;
  /** Whether the runner would take a throw as the failure of this test alone. */
  mayThrow = true;
  hasVerdict = false;
  #openChecks: Set<Error> | undefined;
  #charge: { warning: Warning; reason: string } | undefined;
  readonly #checkConsole: (() => void) | undefined;

  constructor(
    /** Worked out on demand, since most tests never warn. */
    readonly title: () => string,
    readonly suitePath: SuitePath,
    parent: TestScope | undefined,
    readonly thisTry: Try,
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

  /** The error for each check that it has to await, and that is not done yet. */
  get openChecks(): Set<Error> {
    this.#openChecks ??= new Set();
    return this.#openChecks;
  }

  unawaited(): Error | undefined {
    const [first] = this.#openChecks ?? [];
    this.#openChecks?.clear();
    return first;
  }

  /** Notes an error that this test has to answer for. The first is the one reported. */
  charge(warning: Warning, reason: string): void {
    this.#charge ??= { warning, reason };
  }

  verdict(ownError?: unknown): unknown {
    const earlier = this.thisTry.conclude(this.title);
    const warning = this.#charge?.warning ?? earlier?.warning;
    this.hasVerdict = true;
    this.#charge = undefined;
    if (!ownError) return warning && portable(warning);
    // A warning that the code swallowed may well be why the test then went wrong.
    if (warning && warning !== ownError && isError(ownError) && !('cause' in ownError)) {
      Reflect.defineProperty(ownError, 'cause', { value: portable(warning), configurable: true, writable: true });
    }
    return portable(ownError);
  }

  end(): void {
    if (!this.isOpen) return;
    if (this.#charge !== undefined) failRun(`${this.#charge.reason} in ${this.title()}`);
    this.hasVerdict = true;
    this.#charge = undefined;
    this.close();
    runningTests.delete(this);
    this.#checkConsole?.();
  }
}
