import { relative } from 'node:path';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { callSites } from '../runtime/call-sites.js';
import { workingDirectory } from '../runtime/root.js';
import { type Callable, shared } from '../runtime/shared-state.js';
import { receivingScope } from '../scope/context.js';
import { Emission } from '../warning/emission.js';
import { isError, readField } from '../warning/error-fields.js';
import { kindOf } from '../warning/kind.js';
import { toPath } from '../warning/paths.js';
import type { Source } from '../warning/source.js';
import { parseStack } from '../warning/stack-text.js';

/** The notices of depd, which Express 4 uses. It never calls `process.emitWarning`, and has an event of its own. */
const DEPD: Source = {
  frames: { calledThrough: () => process.emit, mayArriveLate: false },
  flags: {
    coverSubclasses: false,
    throwDeprecation: false,
    isSwitchedOff: (emission) => namesNamespace(process.env.NO_DEPRECATION, emission),
  },
  mayThrow: true,
  isForeign: true,
  defaultAction: () => 'always',
  print(emission) {
    if (!tellListeners(emission)) printAsDepd(emission);
  },
  tellListeners,
  silence: tellListeners,
};

/** Handles a `'deprecation'` event from depd. Returns false for anyone else's event of that name. */
export function onDepdEvent(notice: unknown, entry: Callable, emitter: NodeJS.Process): boolean {
  if (!isError(notice) || readField(notice, 'namespace') === undefined) return false;
  const particulars = { error: notice, maker: findMaker(entry), emitter };
  const message = readField(notice, 'message') ?? '';
  const emission = new Emission(DEPD, kindOf('DeprecationWarning', undefined), message, entry, particulars);
  deliver(emission, route(emission, receivingScope()));
  return true;
}

/**
 * The file that called `depd(namespace)`. depd keeps it on the `this` of the function that emits, which a call
 * site reveals as long as no strict-mode frame lies above it. So the stack is cut at the outermost `emit`.
 */
function findMaker(entry: Callable): string | undefined {
  for (const emit of [entry, process.emit, shared.sandbox?.process.emit]) {
    const logger = emit && (callSites(emit, 1)[0]?.getThis() as { _file?: unknown } | undefined);
    if (typeof logger?._file === 'string') return logger._file;
  }
  return undefined;
}

/** Returns whether the program has any. depd prints only when it has none. */
function tellListeners({ particulars }: Emission): boolean {
  const { emitter = process } = particulars;
  const listeners = emitter.rawListeners('deprecation').filter((listener) => listener !== shared.depdListener);
  for (const listener of listeners) listener.call(emitter, particulars.error);
  return listeners.length > 0;
}

function printAsDepd(emission: Emission): void {
  const notice = emission.particulars.error as Error;
  const stack = readField(notice, 'stack') ?? '';
  const [caller] = parseStack(stack);
  const place = caller && ` at ${relative(workingDirectory(), toPath(caller.name))}:${caller.line}:${caller.column}`;
  const hasTrace = process.traceDeprecation || namesNamespace(process.env.TRACE_DEPRECATION, emission);
  const ending = hasTrace && caller ? stack.slice(stack.indexOf('\n    at ')) : (place ?? '');
  const namespace = readField(notice, 'namespace');
  // Through the console, which ignores a closed pipe.
  console.error('%s', `${new Date().toUTCString()} ${namespace} deprecated ${emission.message}${ending}`);
}

/** Reads one of depd's lists of namespaces. */
function namesNamespace(list: string | undefined, { particulars: { error } }: Emission): boolean {
  const namespace = error && readField(error, 'namespace')?.toLowerCase();
  return (list ?? '').split(/[ ,]+/).some((name) => name === '*' || (name !== '' && name.toLowerCase() === namespace));
}
