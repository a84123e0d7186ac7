import { type Callable, CHANNEL_NAME, handlers, isOn, shared } from '../../base/runtime/shared-state.js';
import { patch, type Undo } from './patch.js';

const PROBE = Symbol.for('tswarn.probe');

export const STOP_SIGNALS: readonly NodeJS.Signals[] = [
  'SIGINT',
  process.platform === 'win32' ? 'SIGBREAK' : 'SIGQUIT',
  'SIGTERM',
  'SIGHUP',
];

let lastChecked: unknown;

/**
 * Hooks `process.emit`, to see warnings that bypass `emitWarning` and depd's notices, and to run after all `'exit'`
 * listeners. The hook is a proxy that has a trap only while tswarn is on, so it adds no stack frame otherwise.
 */
export function hookEmit(): Undo {
  let isLive = true;

  const underneath = process.emit;
  const isInherited = !Object.hasOwn(process, 'emit');
  // Look the method up on each call, so that a later patch on `EventEmitter.prototype` also sees events of `process`.
  const current = (): Callable => (isInherited ? Object.getPrototypeOf(process).emit : underneath);
  const forward = (_: Callable, self: unknown, args: unknown[]): unknown => Reflect.apply(current(), self, args);

  function trap(_: Callable, self: unknown, args: unknown[]): unknown {
    const emit = current();
    const [event, payload] = args;
    // Jest copies `process`, hooks and all, for each test file, and depd emits on the copy.
    if (self !== process && event !== 'deprecation') return Reflect.apply(emit, self, args);
    if (event === PROBE) return PROBE;
    if (event === 'exit' && Reflect.get(process, '_exiting')) return emitExit(emit, args);
    // For a real signal, Node passes the signal number as well.
    if (typeof args[2] === 'number' && STOP_SIGNALS.includes(event as NodeJS.Signals))
      shared.stopSignal = event as string;
    if (event === 'newListener' || event === 'removeListener') checkSoon(payload);
    if ((event !== 'warning' && event !== 'deprecation') || payload === shared.passing) {
      return Reflect.apply(emit, self, args);
    }
    return (
      handlers()?.event(event, payload, trap, self as NodeJS.Process) ||
      whilePassing(payload, () => Reflect.apply(emit, self, args))
    );
  }

  lastChecked = new Proxy(underneath, {
    get apply() {
      const isNeeded = isOn() || process.getBuiltinModule('node:diagnostics_channel').hasSubscribers(CHANNEL_NAME);
      return isLive && isNeeded ? trap : current() === underneath ? undefined : forward;
    },
  } as ProxyHandler<Callable>);
  const restore = patch(process, 'emit', lastChecked);
  return () => {
    isLive = false;
    restore();
  };
}

/** True when someone has put back a `process.emit` that they saved before the hook. */
export function isEmitUnhooked(): boolean {
  if (process.emit === lastChecked || !isOn()) return false;
  lastChecked = process.emit;
  return Reflect.apply(process.emit, process, [PROBE]) !== PROBE;
}

/** Runs `emit` while marking `payload` as already handled, so that the hook passes it through. */
export function whilePassing<Result>(payload: unknown, emit: () => Result): Result {
  const outer = shared.passing;
  shared.passing = payload;
  try {
    return emit();
  } finally {
    shared.passing = outer;
  }
}

function emitExit(emit: Callable, args: unknown[]): unknown {
  shared.isWatchingExit = true;
  // If a listener throws, Node sets the exit code only afterwards, so the crash has to be noted here.
  let hasReturned = false;
  try {
    const result: unknown = Reflect.apply(emit, process, args);
    hasReturned = true;
    return result;
  } finally {
    shared.hasCrashed = !hasReturned;
    shared.afterExit?.();
  }
}

/**
 * signal-exit replaces `process.emit` with a saved one right after it adds or removes its signal listeners. Check on
 * the next tick that the hook is still installed.
 */
function checkSoon(event: unknown): void {
  if (event === 'SIGTERM') shared.nextTick(() => shared.hooks?.repair());
}
