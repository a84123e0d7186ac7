import { OTHER_RUNTIME } from '../../base/runtime/other-runtime.js';
import { whilePassing } from './process-emit.js';

export type Listener = (warning: Error) => void;

const printers = new WeakMap<Listener, boolean>();

/** The `'warning'` listeners other than the one with which Node prints. */
export function programListeners(): Listener[] {
  return allListeners().filter((listener) => !isNodePrinter(listener));
}

/** False under `--no-warnings`, and once the program has taken printing over by removing Node's listener. */
export function isNodePrinting(): boolean {
  return allListeners().some(isNodePrinter);
}

/** Emits a warning that has been handled to these listeners alone. Any patch on `process.emit` sees it as usual. */
export function emitTo(listeners: readonly Listener[], warning: Error): void {
  const events: Record<string, unknown> = Reflect.get(process, '_events');
  // Bun keeps its listeners out of reach.
  if (events === undefined) {
    for (const listener of listeners) listener.call(process, warning);
    return;
  }
  const before = Object.getOwnPropertyDescriptor(events, 'warning');
  // Node copies the list before it calls any. So the first can put the real one back, which the rest may then change.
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
 * Whether a patch on `process.emit` swallows this warning, as tsx and Vitest do with the experimental warnings
 * that their own loaders cause. It finds out by emitting with every listener out of the way.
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
 * Whether a listener is Node's printer. Its source tells, since its place in the list and its name could be anyone's.
 * See `onWarning` in https://github.com/nodejs/node/blob/v22.12.0/lib/internal/process/warning.js
 */
export function isNodePrinter(listener: Listener): boolean {
  if (OTHER_RUNTIME !== undefined)
    return listener.name === 'onWarning' && /native code|disable-warning/.test(String(listener));
  if (!printers.has(listener)) printers.set(listener, String(listener).includes('traceWarningHelperShown'));
  return printers.get(listener) === true;
}
