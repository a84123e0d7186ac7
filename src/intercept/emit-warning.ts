import { programListeners } from '../hooks/listeners.js';
import { type Callable, type EmitWarningHook, shared } from '../runtime/shared-state.js';
import { receivingScope } from '../scope/context.js';
import { type Delivery, deliver } from '../scope/deliver.js';
import { engage } from '../scope/engage.js';
import { remember } from '../scope/history.js';
import { route, warningChannel } from '../scope/route.js';
import { processScope } from '../scope/scope.js';
import { setup } from '../scope/setup.js';
import { canDrop } from '../scope/shortcut.js';
import { Emission } from '../warning/emission.js';
import { isError } from '../warning/fields.js';
import { kindOf } from '../warning/kind.js';
import { passEventsOf } from './event.js';

let isInForeign = false;

/** Handles a call of `process.emitWarning`. Returns false to leave it, untouched, to the function underneath. */
export function onEmitWarning(
  hook: EmitWarningHook,
  warning: unknown,
  type: unknown,
  code: unknown,
  ctor: unknown,
): boolean {
  // The commonest signature gets to the shortcut without an allocation.
  const isPlain = typeof type === 'string' && isOptionalText(code) && ctor === undefined;
  const mayDrop = typeof warning === 'string' && !warningChannel.hasSubscribers;
  if (mayDrop && isPlain && canDrop(kindOf(type || 'Warning', code), warning, hook.wrapper)) return true;

  let emission = readCall(hook.wrapper, warning, type, code, ctor);
  if (emission === undefined || isInForeign) return false;
  if (mayDrop && !isPlain && canDrop(emission.kind, warning, emission.particulars.ctor ?? hook.wrapper)) return true;
  if (!shared.engaged && !shouldEngage(emission)) return false;
  if (setup.annotate !== undefined) emission = setup.annotate(emission);

  const delivery = route(emission, receivingScope());
  if (delivery === 'none') return true;
  if (delivery === 'print' && hook.foreign !== undefined && !process.throwDeprecation) {
    callForeign(hook.foreign, [warning, type, code, ctor]);
    return true;
  }

  let error = emission.particulars.error;
  if (error === undefined && isErrorNeeded(delivery)) {
    error = errorWithoutStack(emission);
    // Taken here rather than in a helper, since each frame that V8 has to skip costs.
    Error.captureStackTrace(error, emission.particulars.ctor ?? process.emitWarning);
  }
  // Node prints only errors of its own realm. For any other, the `Warning` stands in.
  deliver(emission, delivery, delivery === 'print' && !(error instanceof Error) ? undefined : error);
  return true;
}

/** Every signature that Node takes. Undefined for arguments that it refuses, so that it can do the refusing. */
function readCall(
  entry: Callable,
  warning: unknown,
  second: unknown,
  third: unknown,
  fourth: unknown,
): Emission | undefined {
  const options =
    typeof second === 'object' && second !== null && !Array.isArray(second)
      ? (second as Record<string, unknown>)
      : undefined;
  const isCtorSecond = typeof second === 'function';
  const type = options ? options.type || 'Warning' : isCtorSecond ? undefined : second;
  const codeOrCtor = options ? options.code : isCtorSecond ? second : third;
  const code = typeof codeOrCtor === 'function' ? undefined : codeOrCtor;
  const ctor = typeof codeOrCtor === 'function' ? codeOrCtor : options ? options.ctor : fourth;
  const detail = options?.detail;
  if (!isOptionalText(type) || !isOptionalText(code)) return undefined;

  if (typeof warning === 'string') {
    return new Emission('emitWarning', kindOf(type || 'Warning', code), warning, entry, {
      detail: typeof detail === 'string' ? detail : undefined,
      ctor: typeof ctor === 'function' ? (ctor as Callable) : undefined,
    });
  }
  // Node refuses an error from another realm, which in a test sandbox is every error.
  const isAccepted = warning instanceof Error || (shared.sandbox !== undefined && isError(warning));
  return isAccepted ? Emission.ofError('emitWarning', warning, entry) : undefined;
}

function isOptionalText(value: unknown): value is string | undefined {
  return typeof value === 'string' || value === undefined;
}

/** With nothing asked for, Node does everything. A subscriber to the channel is a way of asking. */
function shouldEngage(emission: Emission): boolean {
  if (warningChannel.hasSubscribers) engage();
  else remember(emission, processScope, 'shown');
  return shared.engaged;
}

function isErrorNeeded(delivery: Delivery): boolean {
  return delivery === 'print' || delivery === 'crash' || (delivery === 'listeners' && programListeners().length > 0);
}

/** The object that Node would make for its listeners. */
function errorWithoutStack({ kind, message, particulars: { detail } }: Emission): Error {
  const { stackTraceLimit } = Error;
  const isLimitWritable = Reflect.set(Error, 'stackTraceLimit', 0);
  const error: Error & { code?: string; detail?: string } = new Error(message);
  if (isLimitWritable) Error.stackTraceLimit = stackTraceLimit;
  error.name = kind.name;
  if (kind.code !== undefined) error.code = kind.code;
  if (detail !== undefined) error.detail = detail;
  return error;
}

/** An older patch may filter by the arguments, so it gets them as they were written. */
function callForeign(foreign: Callable, args: unknown[]): void {
  while (args.length > 1 && args.at(-1) === undefined) args.pop();
  isInForeign = true;
  try {
    passEventsOf(() => Reflect.apply(foreign, process, args));
  } finally {
    isInForeign = false;
  }
}
