import { whilePassing } from './process-emit.js';

type Listener = (warning: Error) => void;

const printers = new WeakMap<Listener, boolean>();

/** The `'warning'` listeners other than the one with which Node prints. */
export function programListeners(): Listener[] {
  return allListeners().filter((listener) => !isNodePrinter(listener));
}

/** False under `--no-warnings`, and once the program has taken printing over by removing Node's listener. */
export function isNodePrinting(): boolean {
  return allListeners().some(isNodePrinter);
}

/**
 * Whether a patch on `process.emit` swallows this warning, as tsx and Vitest do with the experimental warnings
 * that their own loaders cause. It finds out by emitting with every listener out of the way.
 */
export function isHiddenByPatch(warning: Error): boolean {
  const events: Record<string, unknown> = Reflect.get(process, '_events');
  const before = Object.getOwnPropertyDescriptor(events, 'warning');
  let hasArrived = false;
  events.warning = (): void => {
    hasArrived = true;
  };
  try {
    whilePassing(warning, () => process.emit('warning', warning));
  } finally {
    if (before === undefined) delete events.warning;
    else events.warning = before.value;
  }
  return !hasArrived;
}

function allListeners(): Listener[] {
  return process.rawListeners('warning') as Listener[];
}

/** Told by its source, since its place in the list and its name could be anyone's. */
function isNodePrinter(listener: Listener): boolean {
  if (!printers.has(listener)) printers.set(listener, String(listener).includes('traceWarningHelperShown'));
  return printers.get(listener) === true;
}
