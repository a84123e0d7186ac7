import { callSites } from '../../base/runtime/call-sites.js';
import type { ConsoleMethod } from '../../base/runtime/console-method.js';
import { Guard } from '../../base/runtime/guard.js';
import { OWN_FOLDER } from '../../base/runtime/own-folder.js';
import { type Callable, shared } from '../../base/runtime/shared-state.js';
import { patch, patchWithProxy, type Undo, withNamedImports } from './patch.js';

/** One call. `wrapper` is another's function that lies on top of the hook. */
export interface ConsoleCall {
  readonly method: ConsoleMethod;
  /** A listener may change these, which are then what is printed. */
  readonly args: unknown[];
  readonly callee: Callable;
  readonly wrapper: Callable | undefined;
}

/** Returns whether the call is still to print. */
export type ConsoleListener = (call: ConsoleCall) => boolean;

/** `assert` and `trace` print through the first two on Node and not under Jest, and a verdict must not depend on the runner. */
const ALWAYS_HOOKED: readonly ConsoleMethod[] = ['warn', 'error', 'assert', 'trace'];
/** Where Jest and Vitest make the console of a test file. */
const RUNNER_CONSOLE = /[\\/]@jest[\\/]console[\\/]|[\\/]vitest[\\/]dist[\\/]chunks[\\/]console\./;

const hooks = new WeakMap<object, Partial<Record<ConsoleMethod, unknown>>>();
/** Entered while one method prints through another, or one runner's console through the next. */
const printing = new Guard();

/** The consoles that the running code may have: the thread's, and a test sandbox's. */
export function currentConsoles(): Console[] {
  return [globalThis.console, shared.sandbox?.console].filter((each) => each !== undefined);
}

/**
 * Hooks each method of a console once, with a plain function that no `resetAllMocks` touches. A mock has to lie above
 * the hook, so one that is there already is left alone.
 */
export function hookConsole(console: Console, methods: readonly ConsoleMethod[], listener: ConsoleListener): Undo[] {
  const own = hooks.get(console) ?? {};
  hooks.set(console, own);
  const undos = [...ALWAYS_HOOKED, ...methods].flatMap((method) => {
    if (own[method] !== undefined || isMock(console[method])) return [];
    own[method] = makeHook(console, method, listener);
    return patch(console, method, own[method]);
  });
  return [...undos, () => hooks.delete(console)];
}

/** Calls back with each console that a test runner makes, even where it has no adapter. */
export function hookRunnerConsoles(onConsole: (console: Console) => void): Undo {
  const exported = process.getBuiltinModule('node:console');
  const Console = new Proxy(exported.Console, {
    construct: function construct(target, args, newTarget): object {
      const made: Console = Reflect.construct(target, args, newTarget === Console ? target : newTarget);
      if (RUNNER_CONSOLE.test(callSites(construct, 1)[0]?.getFileName() ?? '')) onConsole(made);
      return made;
    },
  });
  return withNamedImports([patchWithProxy(exported, 'Console', Console)]);
}

/** What lies on top of the hooks on these methods of the current consoles. */
export function mocksOnConsole(methods: readonly ConsoleMethod[]): unknown[] {
  return currentConsoles().flatMap((console) =>
    methods.flatMap((method) =>
      (hooks.get(console)?.[method] ?? console[method]) === console[method] ? [] : [console[method]],
    ),
  );
}

function makeHook(console: Console, method: ConsoleMethod, listener: ConsoleListener): Callable {
  const underneath = console[method];
  const hook = (...args: unknown[]): void => {
    const wrapper = console[method] === hook || typeof console[method] !== 'function' ? undefined : console[method];
    if (!printing.isEntered && !listener({ method, args, callee: hook, wrapper })) return;
    printing.enter();
    try {
      Reflect.apply(underneath, console, args);
    } finally {
      printing.leave();
    }
    trimJestOrigin(console);
  };
  return Object.defineProperty(hook, 'name', { value: method });
}

/** Jest shows where a call came from by skipping a fixed number of frames, so the hook's is now the first. */
function trimJestOrigin(console: Console): void {
  const logged: { origin?: string } | undefined = Reflect.get(console, '_buffer')?.at?.(-1);
  if (logged?.origin === undefined) return;
  const [, ...frames] = logged.origin.split('\n');
  logged.origin = frames.filter((frame) => OWN_FOLDER === undefined || !frame.includes(OWN_FOLDER)).join('\n');
}

/** Whether a function is a mock of Jest, Vitest, sinon or node:test. */
function isMock(candidate: unknown): boolean {
  return (
    typeof candidate !== 'function' ||
    ['_isMockFunction', 'isSinonProxy', 'mock'].some((key) => Reflect.get(candidate, key))
  );
}
