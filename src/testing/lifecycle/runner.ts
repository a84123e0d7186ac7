/** Where the runner is, while no test is: loading a file, defining a suite, or running a suite's hooks. */
export interface SuitePath {
  /** An absolute path. */
  readonly file: string | undefined;
  /** The runner's own objects for the enclosing suites, outermost first. Marks are kept on them. */
  readonly suites: readonly object[];
}

export interface TestDescription extends SuitePath {
  /** The titles of its suites, then its own. */
  readonly titles: readonly string[];
  /** The test that started this one, where the runner has subtests. */
  readonly parent?: RunningTest | undefined;
  /** Where the runner has retries: an object that is the same for every try, and whether this is a later one. */
  readonly tries?: { readonly key: object; readonly isRetry: boolean };
  /** Set when the runner goes on with other hooks and tests meanwhile, whose warnings must not be put down to it. */
  readonly isInBackground?: boolean;
}

/** One attempt at one test, with its each-hooks. */
export interface RunningTest {
  /** Calls the body or a hook inside the test's scope. With `mayThrow` off, an `error` rule waits for the verdict. */
  run<Result>(action: () => Result, mayThrow?: boolean): Result;
  /** The error that fails the test, given what the runner itself made of it. Later errors fail the run instead. */
  verdict(ownError?: unknown): unknown;
  /** The error of a check that is still going, although the test is over. It fails a test that would pass. */
  unawaited?(): Error | undefined;
  /** An error that no verdict took, as when the test was skipped half-way, fails the run. */
  end(): void;
}

/** The test life cycle, as the adapters drive it. */
export interface Lifecycle {
  /** Drops the marks of an earlier load of this file. */
  beginFile(file: string): void;
  /** Takes away what a file set for its whole process, where the runner gives each file a process of its own. */
  endFile(): void;
  beginTest(description: TestDescription): RunningTest;
  /** Calls the runner back outside every test, so that a scope does not bleed into what the runner does next. */
  outside<Result>(action: () => Result): Result;
  /** Calls back after the warnings that are a tick away have arrived. Fake timers do not stop it. */
  settle(then: () => void): void;
  /** A `Warning` as an error that any runner can send between processes. Anything else stays as it is. */
  portable<Thrown>(thrown: Thrown): Thrown | Error;
  /**
   * Notes a check that the running test has to wait for, with the error for one that does not. Call what it returns when
   * the check is done. The core of an older version lacks this.
   */
  expectAwait?(error: Error): () => 'in time' | 'too late';
  /** Ends one round of a watch mode. */
  concludeRound(hasSucceeded: boolean): void;
}
