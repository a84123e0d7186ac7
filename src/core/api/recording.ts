import { types } from 'node:util';
import { raise } from '../../base/runtime/raise.js';
import { shared } from '../../base/runtime/shared-state.js';
import { inForce } from '../decide/in-force.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { closeScope, contextScope, enterScope, openScope, outerScope, runInScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';
import { takeConsoleIn } from '../sources/console.js';
import { notice } from '../sources/notice.js';
import { describeWarning } from '../warning/describe.js';
import type { Emission } from '../warning/emission.js';
import { parseCodeRules } from './code-rules.js';
import { assertionError, captureCaller } from './failure.js';
import { watchForMissed } from './missed-warnings.js';
import { failRunForAssertion, owningTest, trackRecording } from './open-recordings.js';
import { addToRecord, type BlockRecorder, emissionsIn, WarningsRecorder } from './recorder.js';
import { type Ending, replay, runToEnd } from './run-to-end.js';
import { watchAssertion } from './watch-assertion.js';

/** The result of closing a recording. */
export interface Closing {
  /** The warnings that go on to the outer scope. */
  readonly passOn: readonly Emission[];
  readonly failure?: Error | undefined;
}

export interface Recording {
  readonly call: string;
  readonly options: Record<string, unknown>;
  /** Absent in the block form. */
  readonly action: ((record: WarningsRecorder) => unknown) | undefined;
  /** Set for an assertion: the stack of the call that started it. */
  readonly caller?: Error;
  /**
   * Selects the warnings to complain about if a block misses them: all for a recorder, and the matching ones for
   * `doesNotWarn`. Undefined for `warns`, which fails by itself when it misses its warning.
   */
  readonly mustSee: ((emission: Emission) => boolean) | undefined;
  /** Called when the scope opens. Returns the function that evaluates the warnings when the scope closes. */
  readonly judge: (scope: Scope) => (emissions: readonly Emission[], ending: Ending) => Closing;
}

const BLOCK_REACH = 'A block covers only the rest of the function that opens it. In a hook, pass { global: true }.';
const RETURNED: Ending = { threw: false, value: undefined };

/** Implements `catchWarnings` and all assertions, in their sync, async and `using` forms. */
export function startRecording({ call, options, action, caller, mustSee, judge }: Recording): unknown {
  const rules = parseCodeRules(options.filters ?? [], `${call}()`);
  const record = new WarningsRecorder();
  const scope = openScope(Boolean(options.global));
  scope.addRules(rules);
  scope.record = (emission) => addToRecord(record, emission);
  if (options.console) takeConsoleIn(scope);
  const conclude = judge(scope);

  const finish = (ending: Ending): WarningsRecorder => {
    const { failure, thrown } = scope.isOpen ? close(ending, 'unexpected') : {};
    if (failure !== undefined) fail(failure, scope);
    Object.defineProperty(record, 'result', { value: replay(ending), configurable: true });
    return thrown === undefined ? record : raise(thrown);
  };
  /** `thrown` is a warning that an `error` rule has matched. */
  const close = (ending: Ending, toPassOn: 'unexpected' | 'all'): { failure?: Error; thrown?: Error } => {
    closeScope(scope);
    const { passOn, failure } = conclude(emissionsIn(record), ending);
    const fromOutside = passOutward(toPassOn === 'all' ? emissionsIn(record) : passOn, scope);
    return { failure, thrown: scope.takeDueError() ?? fromOutside };
  };

  if (action === undefined) {
    const opener = caller ?? captureCaller(startRecording);
    const tell = (text: string): void => runInScope(scope.parent, () => notice(`A ${call}() block ${text}`, opener));
    const stopWatching = mustSee && !options.global ? watchForMissed(scope, mustSee) : undefined;
    /** For a warning that the block has missed, a recorder gives a notice, and an assertion returns its failure. */
    const checkMissed = (): Error | undefined => {
      const missed = stopWatching?.();
      if (missed === undefined) return undefined;
      if (caller === undefined) return void tell(`did not see a warning. ${BLOCK_REACH}`);
      inForce.tests?.noteForRetry(missed, scope);
      // Its site is known, because `recentWarnings` finds that of every warning while an assertion is open.
      const warning = describeWarning(missed, missed.site);
      return assertionError(`DID WARN outside the block: ${warning}\n${BLOCK_REACH}`, caller);
    };
    const abandon = (): Error | undefined => {
      const missedFailure = checkMissed();
      tell('was never closed. Declare it with "using", or pass it a function.');
      const { failure, thrown } = close(RETURNED, 'all');
      return failure ?? missedFailure ?? thrown;
    };
    // A global recorder may serve several tests, as in a fixture that the first of them sets up.
    const isShared = options.global && caller === undefined;
    const forget = trackRecording({ test: isShared ? undefined : owningTest(), abandon });
    enterScope(scope);
    return disposable(record, () => {
      forget();
      if (!scope.isOpen) return;
      const missedFailure = checkMissed();
      finish(RETURNED);
      if (missedFailure !== undefined) fail(missedFailure, scope);
    });
  }

  const outcome = runToEnd(scope, () => action(record), finish, awaitPendingEvents);
  if (!types.isPromise(outcome) || inForce.tests === undefined) return outcome;
  if (caller === undefined) {
    // A later test may still await this recorder, so only the end of the file closes it.
    const forget = trackRecording({
      test: undefined,
      abandon: () => (scope.isOpen ? close(RETURNED, 'all').thrown : undefined),
    });
    return outcome.finally(forget);
  }
  return watchAssertion(outcome, () => {
    if (scope.isOpen) close(RETURNED, 'all');
    return assertionError(
      `${call}() was not awaited, and its function did not finish. Put await before the statement.`,
      caller,
    );
  });
}

/**
 * Throws a failure. Mocha ignores errors thrown after the last test has ended, so in that case it also fails the run.
 */
function fail(failure: Error, scope: Scope): never {
  const { tests } = inForce;
  if (tests?.isInTest === false && contextScope()?.test?.isOpen === false) {
    failRunForAssertion(failure, tests.testName(scope));
  }
  return raise(failure);
}

/**
 * Passes warnings to the outer scope. If `error` rules match, it returns the first such warning for the caller to
 * throw, after all have been passed on.
 */
function passOutward(emissions: readonly Emission[], closed: Scope): Error | undefined {
  let thrown: Error | undefined;
  for (const emission of emissions) {
    const delivery = route(emission, outerScope(closed));
    const isRuleError = delivery === 'throw' || delivery === 'throw later';
    if (isRuleError) thrown ??= emission.warning;
    else deliver(emission, delivery);
  }
  return thrown;
}

/**
 * Waits one tick. A warning emitted through a saved reference to `process.emitWarning` bypasses the hook, and only
 * arrives with its `'warning'` event.
 */
function awaitPendingEvents(): Promise<void> {
  // Fake timers that were installed before tswarn loaded would never call back.
  return 'clock' in shared.nextTick ? Promise.resolve() : new Promise((resolve) => shared.nextTick(resolve));
}

function disposable(record: WarningsRecorder, dispose: () => void): BlockRecorder {
  // Compilers fall back on the registered symbol in a realm that lacks the real one.
  for (const key of [Symbol.dispose, Symbol.for('Symbol.dispose'), Symbol.for('nodejs.dispose')]) {
    Object.defineProperty(record, key, { value: dispose, configurable: true });
  }
  return record as BlockRecorder;
}
