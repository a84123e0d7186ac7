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
 * Hooks `process.emit`, for warnings that skip `emitWarning`, for depd's notices, and to act after every
 * `'exit'` listener. It is a proxy whose trap exists only once it is needed, so until then it adds no frame
 * to the stack of any listener.
 */
export function hookEmit(): Undo {
  let isLive = true;

  const underneath = process.emit;
  const isInherited = !Object.hasOwn(process, 'emit');
  // A later patch on `EventEmitter.prototype` has to see the events of `process` too.
  const current = (): Callable => (isInherited ? Object.getPrototypeOf(process).emit : underneath);
  const forward = (_: Callable, self: unknown, args: unknown[]): unknown => Reflect.apply(current(), self, args);

  function trap(_: Callable, self: unknown, args: unknown[]): unknown {
    const emit = current();
    const [event, payload] = args;
    // Jest copies `process`, hooks and all, for each test file, and depd emits on the copy.
    if (self !== process && event !== 'deprecation') return Reflect.apply(emit, self, args);
    if (event === PROBE) return PROBE;
    if (event === 'exit' && Reflect.get(process, '_exiting')) return emitExit(emit, args);
    // Node gives a real signal's number as well.
    if (typeof args[2] === 'number' && STOP_SIGNALS.includes(event as NodeJS.Signals)) noteStopSignal(event as string);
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

/** Runs an emit whose payload has been handled already. */
export function whilePassing<Result>(payload: unknown, emit: () => Result): Result {
  const outer = shared.passing;
  shared.passing = payload;
  try {
    return emit();
  } finally {
    shared.passing = outer;
  }
}

function noteStopSignal(signal: string): void {
  shared.stopSignal = signal;
  // It takes the core to tell a run that its command was cut short.
  if (shared.earlyMember !== undefined) handlers();
}

function emitExit(emit: Callable, args: unknown[]): unknown {
  shared.isWatchingExit = true;
  // Node sets the exit code for a listener that throws only after this has returned.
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

/** signal-exit swaps `process.emit` for one it saved, right after it adds or removes its signal listeners. */
function checkSoon(event: unknown): void {
  if (event === 'SIGTERM') shared.nextTick(() => shared.hooks?.repair());
}
