import { callSites } from '../../base/runtime/call-sites.js';
import type { ConsoleMethod } from '../../base/runtime/console-method.js';
import { Guard } from '../../base/runtime/guard.js';
import { OWN_FOLDER } from '../../base/runtime/own-code.js';
import { type Callable, shared } from '../../base/runtime/shared-state.js';
import { patch, patchWithProxy, type Undo, undoAll, withNamedImports } from './patch.js';

/** One call of a console method. `wrapper` is the function that other code has installed over tswarn's hook. */
export interface ConsoleCall {
  readonly method: ConsoleMethod;
  /** A listener may change the arguments before they are printed. */
  readonly args: unknown[];
  readonly callee: Callable;
  readonly wrapper: Callable | undefined;
}

/** Returns true to let the call print. */
export type ConsoleListener = (call: ConsoleCall) => boolean;

/**
 * On Node, `assert` and `trace` print by calling `warn` and `error`, but under Jest they do not. They are always
 * hooked, so that results do not depend on the runner.
 */
const ALWAYS_HOOKED: readonly ConsoleMethod[] = ['warn', 'error', 'assert', 'trace'];
/** Matches the files in which Jest and Vitest create the console for a test file. */
const RUNNER_CONSOLE = /[\\/]@jest[\\/]console[\\/]|[\\/]vitest[\\/]dist[\\/]chunks[\\/]console\./;

const hooks = new WeakMap<object, Partial<Record<ConsoleMethod, unknown>>>();
/** Prevents counting a call twice when one console method calls another, or one console forwards to another. */
const printing = new Guard();

/** Returns the consoles that the running code may use: the global one, and that of a Jest sandbox. */
export function currentConsoles(): Console[] {
  return [globalThis.console, shared.sandbox?.console].filter((each) => each !== undefined);
}

/**
 * Hooks each method once. The hook is a plain function, so `resetAllMocks` does not affect it. A method that is already
 * mocked is skipped, because calls that a mock swallows must not reach the hook.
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

/** Calls `onConsole` with each console that a test runner creates. This works without an adapter. */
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

/** Returns the functions, usually mocks, that have been installed over tswarn's hooks on these console methods. */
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

/**
 * Jest prints the origin of a console call by skipping a fixed number of frames. Remove the frame that the hook adds.
 */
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

/**
 * Calls the listener with each string written to stderr. Node creates `process.stderr` on first access, so the hook is
 * installed then.
 */
export function hookStderrWrites(
  listener: (text: string, callee: Callable, wrapper: Callable | undefined) => void,
): Undo {
  const before = Object.getOwnPropertyDescriptor(process, 'stderr');
  if (before?.get === undefined) return () => {};
  const restoreGetter = (): unknown => Reflect.defineProperty(process, 'stderr', before);
  const undos: Undo[] = [restoreGetter];
  function get(): NodeJS.WriteStream {
    restoreGetter();
    const { stderr } = process;
    function write(this: unknown, ...args: unknown[]): unknown {
      if (typeof args[0] === 'string') listener(args[0], write, stderr.write === write ? undefined : stderr.write);
      return Reflect.apply(Object.getPrototypeOf(stderr).write, this, args);
    }
    // If the program has stubbed `write`, the stub stays on top, where print-collected.ts looks for it.
    if (!Object.hasOwn(stderr, 'write')) undos.push(patch(stderr, 'write', write));
    return stderr;
  }
  Reflect.defineProperty(process, 'stderr', { ...before, get });
  return undoAll(undos);
}
