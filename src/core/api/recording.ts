import { raise } from '../../base/runtime/raise.js';
import { shared } from '../../base/runtime/shared-state.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { printWaitingAtExit } from '../deliver/to-node.js';
import { atExit } from '../hooks/exit.js';
import { closeScope, enterScope, openScope, outerScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';
import { takeConsoleIn } from '../sources/console.js';
import { notice } from '../sources/notice.js';
import type { Emission } from '../warning/emission.js';
import { parseCodeRules } from './code-rules.js';
import { addToRecord, type BlockRecorder, emissionsIn, WarningsRecorder } from './recorder.js';
import { type Ending, replay, runToEnd } from './run-to-end.js';

/** What becomes of a recording when it closes. */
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
  /** Called as the scope opens. What it returns is called as the scope closes. */
  readonly judge: (scope: Scope) => (emissions: readonly Emission[], ending: Ending) => Closing;
}

const openBlocks = new Map<Scope, () => void>();

/** The one path behind `catchWarnings` and the assertions: sync, async and `using`. */
export function startRecording({ call, options, action, judge }: Recording): unknown {
  const rules = parseCodeRules(options.filters ?? [], `${call}()`);
  const record = new WarningsRecorder();
  const scope = openScope(Boolean(options.global));
  scope.addRules(rules);
  scope.record = (emission) => addToRecord(record, emission);
  if (options.console) takeConsoleIn(scope);
  const conclude = judge(scope);

  const finish = (ending: Ending): WarningsRecorder => {
    closeScope(scope);
    const { passOn, failure } = conclude(emissionsIn(record), ending);
    const fromOutside = passOutward(passOn, scope);
    const thrown = scope.takeDueError() ?? fromOutside;
    if (failure !== undefined) raise(failure);
    Object.defineProperty(record, 'result', { value: replay(ending), configurable: true });
    return thrown === undefined ? record : raise(thrown);
  };

  if (action !== undefined) return runToEnd(scope, () => action(record), finish, awaitPendingEvents);
  enterScope(scope);
  watchBlock(scope, () => {
    closeScope(scope);
    notice(`A ${call}() block was never closed. Declare it with "using", or pass it a function.`);
    passOutward(emissionsIn(record), scope);
  });
  return disposable(record, () => {
    openBlocks.delete(scope);
    if (scope.isOpen) finish({ threw: false, value: undefined });
  });
}

/** A block that someone forgot to declare with `using` would swallow every later warning. At exit it gives them up. */
function watchBlock(scope: Scope, abandon: () => void): void {
  openBlocks.set(scope, abandon);
  atExit('close blocks', () => {
    if (openBlocks.size > 0) printWaitingAtExit();
    for (const abandonBlock of [...openBlocks.values()].reverse()) abandonBlock();
  });
}

/** Routes every warning before any throws, so that none is lost. Returns the first that an `error` rule matched. */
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

/** A warning that skipped `process.emitWarning`, through a saved reference, arrives a tick after its call. */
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
