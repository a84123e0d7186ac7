import { OTHER_RUNTIME } from '../../base/runtime/host.js';
import { whilePassing } from './process-emit.js';

export type Listener = (warning: Error) => void;

const printers = new WeakMap<Listener, boolean>();

/** Returns the `'warning'` listeners, without Node's own listener that prints warnings. */
export function programListeners(): Listener[] {
  return allListeners().filter((listener) => !isNodePrinter(listener));
}

/** False under `--no-warnings`, or if the program has removed Node's printing listener. */
export function isNodePrinting(): boolean {
  return allListeners().some(isNodePrinter);
}

/** Emits an already handled warning to these listeners only. Other packages' patches on `process.emit` still see it. */
export function emitTo(listeners: readonly Listener[], warning: Error): void {
  const events: Record<string, unknown> = Reflect.get(process, '_events');
  // Bun has no `process._events`.
  if (events === undefined) {
    for (const listener of listeners) listener.call(process, warning);
    return;
  }
  const before = Object.getOwnPropertyDescriptor(events, 'warning');
  // `emit` copies the listener array before it calls any listener. So the first one can restore the real array, and the
  // others can add or remove listeners as usual.
  const standIn = [putBack, ...listeners];
  function putBack(): void {
    if (events.warning !== standIn) return;
    if (before === undefined) delete events.warning;
    else events.warning = before.value;
  }
  events.warning = standIn;
  try {
    whilePassing(warning, () => process.emit('warning', warning));
  } finally {
    putBack();
  }
}

/**
 * Whether another package's patch on `process.emit` swallows this warning, as tsx and Vitest do for the experimental
 * warnings that their loaders cause. It tests that by emitting the warning to a temporary listener.
 */
export function isHiddenByPatch(warning: Error): boolean {
  const heard: Error[] = [];
  emitTo([(error) => heard.push(error)], warning);
  return heard.length === 0;
}

export function allListeners(): Listener[] {
  return process.rawListeners('warning') as Listener[];
}

/**
 * Whether this is Node's listener that prints warnings. It is recognized by its source, because any listener could have
 * its name or position. See `onWarning` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/process/warning.js
 */
export function isNodePrinter(listener: Listener): boolean {
  if (OTHER_RUNTIME !== undefined)
    return listener.name === 'onWarning' && /native code|disable-warning/.test(String(listener));
  if (!printers.has(listener)) printers.set(listener, String(listener).includes('traceWarningHelperShown'));
  return printers.get(listener) === true;
}

// Marks tswarn's own listeners on `process`, so that they do not count towards `MaxListenersExceededWarning`.

const OWN = Symbol.for('tswarn.listener');

export function ownListener<Listener extends object>(listener: Listener): Listener {
  return Object.assign(listener, { [OWN]: true });
}

/**
 * Whether a `MaxListenersExceededWarning` on `process` is caused only by tswarn's listeners. If so, Node is allowed to
 * warn again later. If not, the count in the warning is corrected to leave them out.
 */
export function isCausedByOwnListeners(warning: Error): boolean {
  const field = (key: string): unknown => Object.getOwnPropertyDescriptor(warning, key)?.value;
  if (field('emitter') !== process || field('name') !== 'MaxListenersExceededWarning') return false;
  const listeners: (object[] & { warned?: boolean }) | undefined = Reflect.get(process, '_events')?.[
    field('type') as string
  ];
  if (!Array.isArray(listeners)) return false;
  const count = listeners.filter((listener) => !(OWN in listener)).length;
  if (count <= process.getMaxListeners()) {
    listeners.warned = false;
    return true;
  }
  Object.assign(warning, { count, message: warning.message.replace(String(listeners.length), String(count)) });
  return false;
}
