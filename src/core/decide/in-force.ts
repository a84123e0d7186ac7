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
  /** Whether warnings that would be shown are collected instead. */
  readonly isCollecting: boolean;
  /** False where the program that started this one may be reading its stderr. */
  readonly hasStderrOfRun: boolean;
  /** `isGatedRepeat` is for a repeat that would have been shown, and not recorded, had it come first. */
  add(emission: Emission, outcome: Outcome, testName: string | undefined, isGatedRepeat?: boolean): void;
  /** Notes that an `ignore` mark has been set, or has matched. */
  noteMark(mark: string, isUsed: boolean): void;
  /** Fails the run, for this reason. Returns false if the run is out of reach. */
  fail(reason: string): boolean;
  /** Makes the run incomplete. The cause says what may have been missed, and what to do about it. */
  miss(cause: string): void;
}

/** What a test run adds to a warning's way. */
export interface TestRun {
  /** False under `disable`, when tests are still scopes but nothing is collected. */
  readonly isCapturing: boolean;
  /** Marks the current test, suite or file. `place` is the line that sets the marks. */
  addMarks(rules: readonly ParsedRule[], place?: string): void;
  /** The strongest mark that matches. */
  mark(emission: Emission, scope: Scope): ParsedRule | undefined;
  /** The test or the file to list a warning under. */
  testName(scope: Scope): string | undefined;
  /** The title of the test that a warning belongs to, unless that has ended. */
  runningTitle(scope: Scope): string | undefined;
  /** Holds a test or the run to account for an `error` rule. Returns whether to throw as well. */
  charge(emission: Emission, scope: Scope, rule: ParsedRule, isPolicy: boolean): boolean;
}

/** Which of the console's calls the settings ask for. */
export interface ConsoleOptions {
  readonly methods: readonly ConsoleMethod[];
  /** Whether to leave out what the project's own code logs. */
  readonly isForPackagesOnly: boolean;
  /** Whether to list what a package says of a deprecation through the other methods, or straight to stderr. */
  readonly readsNotices: boolean;
}

interface InForce {
  /** The start-up rules. */
  rules: RuleList;
  /** Prints a shown warning in place of Node. */
  print?: ((emission: Emission) => void) | undefined;
  /** Adds to a warning before anything looks at it. */
  annotate?: ((emission: Emission) => Emission) | undefined;
  /** Reports a warning that has no code as the removal that it announces. Returns whether it was one. */
  recognize?: ((emission: Emission) => boolean) | undefined;
  /** Which warnings a target or an audit has to list although Node's flags silence them. */
  listsMuted?: ((kind: Kind) => boolean | 'for the audit') | undefined;
  console?: ConsoleOptions | undefined;
  audit?: Audit | undefined;
  /** Set under `everyCall`: for each scope and warning, the lines that have been reported. */
  knownLines?: WeakMap<Scope, Map<string, Set<unknown>>> | undefined;
  collector?: WarningCollector | undefined;
  tests?: TestRun | undefined;
}

/** What the settings, the run and a test runner have put in force. The upper layers set it, and the route reads it. */
export const inForce: InForce = { rules: RuleList.empty };

/** Puts one thing in force, and returns its undo. */
export function putInForce<Key extends Exclude<keyof InForce, 'rules'>>(key: Key, value: InForce[Key]): () => void {
  inForce[key] = value;
  return () => {
    if (inForce[key] === value) inForce[key] = undefined;
  };
}
