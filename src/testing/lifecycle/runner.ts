/**
 * The runner's current file and suites, for code outside a test: a file's top level, a `describe` body or a suite hook.
 */
export interface SuitePath {
  /** An absolute path. */
  readonly file: string | undefined;
  /** The runner's objects for the enclosing suites, outermost first. They are the keys for `useFilters()` rules. */
  readonly suites: readonly object[];
}

export interface TestDescription extends SuitePath {
  /** The titles of its suites, then its own. */
  readonly titles: readonly string[];
  /** The test that started this one, where the runner has subtests. */
  readonly parent?: RunningTest | undefined;
  /** For a runner with retries: an object that is the same for every attempt, and whether this is a retry. */
  readonly tries?: { readonly key: object; readonly isRetry: boolean };
  /** Set if other hooks and tests run meanwhile, whose warnings must not be attributed to this test. */
  readonly isInBackground?: boolean;
}

/** One attempt at one test, including its `beforeEach` and `afterEach` hooks. */
export interface RunningTest {
  /**
   * Runs the body or a hook in the test's scope. If `mayThrow` is false, `error` rules do not throw, and fail the test
   * in `verdict`.
   */
  run<Result>(action: () => Result, mayThrow?: boolean): Result;
  /**
   * Returns the error that fails the test, given the error that the runner saw, if any. Later errors fail the run
   * instead.
   */
  verdict(ownError?: unknown): unknown;
  /**
   * Closes recorders that the test left open, and returns the error of an assertion that it did not await or close.
   * Call it after the `afterEach` hooks, and before `verdict`.
   */
  unawaited?(): Error | undefined;
  /** Ends the test. An error that `verdict` never returned, as when the test was skipped halfway, fails the run. */
  end(): void;
}

/** The interface through which the adapters report files and tests to the core. */
export interface Lifecycle {
  /** Starts a test file, and drops the `useFilters()` rules from an earlier load of it. */
  beginFile(file: string): void;
  /** Ends a test file and undoes its process-wide rules, as if each file had its own process. */
  endFile(): void;
  beginTest(description: TestDescription): RunningTest;
  /**
   * Runs a callback of the runner outside every test's scope, so that the scope does not leak into what the runner does
   * next.
   */
  outside<Result>(action: () => Result): Result;
  /**
   * Calls `then` once pending warnings have been delivered, even under fake timers. Given a test that has passed so
   * far, it also waits for the assertions that the test did not await.
   */
  settle(then: () => void, passingTest?: RunningTest): void;
  /** Converts a `Warning` to an error that any runner can serialize. Other values are returned unchanged. */
  portable<Thrown>(thrown: Thrown): Thrown | Error;
  /**
   * Registers an async matcher that the running test must await. `error` fails a test that ends first. Call the
   * returned function when the matcher is done. Older cores lack this method.
   */
  expectAwait?(error: Error): () => 'in time' | 'too late';
  /** Ends one round of a watch mode. */
  concludeRound(hasSucceeded: boolean): void;
}
