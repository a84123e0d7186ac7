import type { ConsoleMethod } from '../../base/runtime/console-method.js';
import type { ParsedRule } from '../rules/rule.js';
import { RuleList } from '../rules/rule-list.js';
import type { Scope } from '../scope/scope.js';
import type { Emission } from '../warning/emission.js';
import type { Kind } from '../warning/kind.js';
import type { Outcome } from '../warning/outcome.js';
import type { Audit } from './audit.js';

/** Counts warnings for the summary, the report and the gates. */
export interface WarningCollector {
  /** Whether warnings are held for the summary instead of being printed. */
  readonly isCollecting: boolean;
  /** Whether this process writes to the run's own stderr. If not, its parent may be reading what it prints. */
  readonly hasStderrOfRun: boolean;
  /** Counts a warning. `isGatedRepeat` marks a repeat outside any recorder, which the gates still count. */
  add(emission: Emission, outcome: Outcome, testName: string | undefined, isGatedRepeat?: boolean): void;
  /** Records that an `ignore` rule from `useFilters()` has been set, or has matched a warning. */
  noteMark(mark: string, isUsed: boolean): void;
  /** Fails the run for this reason. Returns false if the run can no longer be reached. */
  fail(reason: string): boolean;
  /** Marks the run as incomplete. `cause` tells the user what may have been missed, and what to do. */
  miss(cause: string): void;
}

/** The prefix of the reason when an assertion fails a run. All other reasons come from `error` rules. */
export const UNCHECKED_ASSERTION = 'an assertion';

/** What a test runner's adapter provides to the core. A "mark" is a rule set by `useFilters()`. */
export interface TestRun {
  /** False under `disable`, when tests are still scopes but nothing is collected. */
  readonly isCapturing: boolean;
  /** Adds `useFilters()` rules to the current test, suite or file. `place` is the line that set them. */
  addMarks(rules: readonly ParsedRule[], place?: string): void;
  /** Returns the innermost `useFilters()` rule that matches. */
  ruleFromUseFilters(emission: Emission, scope: Scope): ParsedRule | undefined;
  /** The test or the file to list a warning under. */
  testName(scope: Scope): string | undefined;
  /** The title of the test that a warning belongs to, unless that has ended. */
  runningTitle(scope: Scope): string | undefined;
  /** Whether any test is running. */
  readonly isInTest: boolean;
  /** Returns a scope for warnings that belong to the current test file, but to none of its tests. */
  scopeOfFile(): Scope;
  /** Records a warning that failed an assertion, so that a retry of the test cannot hide it. */
  noteForRetry(emission: Emission, scope: Scope): void;
  /** Fails the test or the run for a warning that an `error` rule matched. Returns whether to throw it as well. */
  failFor(emission: Emission, scope: Scope, rule: ParsedRule, isPolicy: boolean): boolean;
}

/** Which console calls are treated as warnings. */
export interface ConsoleOptions {
  readonly methods: readonly ConsoleMethod[];
  /** Whether to leave out what the project's own code logs. */
  readonly isForPackagesOnly: boolean;
  /** Whether to also list deprecation notices that packages print with other console methods, or write to stderr. */
  readonly readsNotices: boolean;
}

interface InForce {
  /** The start-up rules. */
  rules: RuleList;
  /** Prints a shown warning in place of Node. */
  print?: ((emission: Emission) => void) | undefined;
  /** Adds details to a warning before the rules see it. */
  annotate?: ((emission: Emission) => Emission) | undefined;
  /**
   * Returns the scope for a warning that earlier work caused, such as a leaked file that was just garbage-collected.
   */
  scopeOf?: ((emission: Emission) => Scope | undefined) | undefined;
  /** If a warning without a code announces a known removal, reports it as that removal and returns true. */
  recognize?: ((emission: Emission) => boolean) | undefined;
  /** Whether a target or an audit needs this kind of warning listed even though Node's flags silence it. */
  listsMuted?: ((kind: Kind) => boolean | 'for the audit') | undefined;
  console?: ConsoleOptions | undefined;
  audit?: Audit | undefined;
  /** Set under `everyCall`: for each scope and warning, the lines that have been reported. */
  knownLines?: WeakMap<Scope, Map<string, Set<unknown>>> | undefined;
  collector?: WarningCollector | undefined;
  tests?: TestRun | undefined;
}

/**
 * The current configuration of this thread. The settings, the run and the adapters write it, and `route()` reads it.
 */
export const inForce: InForce = { rules: RuleList.empty };

/** Sets one field of `inForce`, and returns an undo. */
export function putInForce<Key extends Exclude<keyof InForce, 'rules'>>(key: Key, value: InForce[Key]): () => void {
  inForce[key] = value;
  return () => {
    if (inForce[key] === value) inForce[key] = undefined;
  };
}
