import { callSites } from '../../base/runtime/call-sites.js';
import { Guard } from '../../base/runtime/guard.js';
import { type Callable, type EmitWarningHook, isOn, shared } from '../../base/runtime/shared-state.js';
import { isEachLineForAudit } from '../decide/audit.js';
import { inForce } from '../decide/in-force.js';
import { canDrop, isRepeatAt } from '../decide/shortcut.js';
import { type Delivery, deliver } from '../deliver/deliver.js';
import { remember } from '../deliver/history.js';
import { route, routeNodeDuplicate, warningChannel } from '../deliver/route.js';
import { isCausedByOwnListeners } from '../hooks/listeners.js';
import { turnOn } from '../hooks/on.js';
import { hasOpenScope, receivingScope } from '../scope/context.js';
import { processScope } from '../scope/scope.js';
import { Emission } from '../warning/emission.js';
import { isError } from '../warning/error-fields.js';
import { type Kind, kindOf, kindOfText } from '../warning/kind.js';
import type { Source } from '../warning/source.js';
import { captureProgramStack } from '../warning/stack/trim-stack.js';
import { LIKE_NODE } from './like-node.js';
import { isReportedAlready } from './probes.js';
import { passEventsOf } from './warning-event.js';

/** Calls of `process.emitWarning`, which is how Node and most packages warn. */
export const EMIT_WARNING: Source = {
  ...LIKE_NODE,
  calledThrough: () => process.emitWarning,
  isForeign: true,
};

const olderPatch = new Guard();

/** Handles a call of `process.emitWarning`. Returns false if the original function should handle the call instead. */
export function onEmitWarning(
  hook: EmitWarningHook,
  warning: unknown,
  type: unknown,
  code: unknown,
  ctor: unknown,
): boolean {
  if (typeof warning !== 'string' && warning instanceof Error && isCausedByOwnListeners(warning)) return true;
  // The most common signature, (text, type, code), is checked against the ignore rules without allocating anything.
  const isPlain = typeof type === 'string' && isOptionalText(code) && ctor === undefined;
  let emission = isPlain ? undefined : readEmitWarningCall(EMIT_WARNING, hook.wrapper, warning, type, code, ctor);
  const kind = isPlain ? kindOf(type || 'Warning', code) : emission?.kind;
  if (kind !== undefined && typeof warning === 'string' && isDroppedEarly(hook, kind, warning, emission)) return true;

  if (isPlain) emission = readEmitWarningCall(EMIT_WARNING, hook.wrapper, warning, type, code, ctor);
  if (emission === undefined || olderPatch.isEntered) return false;
  if (!isOn() && !turnOnForSubscriber(emission)) return false;
  const isNodeDuplicate = isReportedAlready(emission);
  emission = inForce.annotate?.(emission) ?? emission;

  // The audit has already counted this call through a probe. Rules, recorders and gates have not, so route it to them.
  if (isNodeDuplicate && isEachLineForAudit(emission.knownOrigin?.blame?.package)) emission.auditShare = 'echo';
  const isCountedAlready = isNodeDuplicate && emission.auditShare === undefined;
  const scope = inForce.scopeOf?.(emission) ?? receivingScope();
  const delivery = isCountedAlready ? routeNodeDuplicate(emission, scope) : route(emission, scope);
  if (delivery === 'none') return true;
  if (delivery === 'print' && hook.foreign !== undefined && !process.throwDeprecation) {
    callOlderPatch(hook.foreign, [warning, type, code, ctor]);
    return true;
  }

  let error = emission.options.error;
  if (error === undefined && isErrorNeeded(delivery)) {
    error = errorWithoutStack(emission);
    const below = emission.options.ctor ?? process.emitWarning;
    // Outside a scope, the stack has no frames of tswarn to remove, so the cheaper native capture is enough. It is
    // taken in this function, because V8 pays for each frame that it skips.
    if (hasOpenScope()) captureProgramStack(error, below);
    else Error.captureStackTrace(error, below);
  }
  // Node prints only errors of its own realm. For an error from a test sandbox, the `Warning` object is printed
  // instead.
  deliver(emission, delivery, delivery === 'print' && !(error instanceof Error) ? undefined : error);
  return true;
}

/** The fast path: whether the rules ignore this kind of warning, or it repeats one from the same line. */
function isDroppedEarly(hook: EmitWarningHook, kind: Kind, message: string, emission: Emission | undefined): boolean {
  if (warningChannel.hasSubscribers || olderPatch.isEntered) return false;
  const answer = canDrop(kind, message);
  if (answer !== 'by site') return answer === true;
  // The top frame is the site only if no other patch is above the hook, and no `ctor` argument cuts the stack.
  const isSiteOnTop = process.emitWarning === hook.wrapper && !emission?.options.ctor;
  return isSiteOnTop && isRepeatAt(callSites(hook.wrapper, 1), kind, message);
}

/**
 * While tswarn is off, Node handles every warning. A subscriber to the diagnostics channel turns it on. Returns whether
 * it is on now.
 */
function turnOnForSubscriber(emission: Emission): boolean {
  if (warningChannel.hasSubscribers) turnOn();
  else remember(emission, processScope, 'shown');
  return isOn();
}

function isErrorNeeded(delivery: Delivery): boolean {
  return delivery === 'print' || delivery === 'crash' || delivery === 'listeners' || delivery === 'collected';
}

/** Creates the error that Node would pass to its listeners, without paying for a stack. */
function errorWithoutStack({ kind, message, options: { detail } }: Emission): Error {
  const { stackTraceLimit } = Error;
  const isLimitWritable = Reflect.set(Error, 'stackTraceLimit', 0);
  const error: Error & { code?: string; detail?: string } = new Error(message);
  if (isLimitWritable) Error.stackTraceLimit = stackTraceLimit;
  error.name = kind.name;
  if (kind.code !== undefined) error.code = kind.code;
  if (detail !== undefined) error.detail = detail;
  return error;
}

/**
 * Calls a patch of `process.emitWarning` that was installed before tswarn's. It may filter by the arguments, so it gets
 * them unchanged.
 */
function callOlderPatch(foreign: Callable, args: unknown[]): void {
  while (args.length > 1 && args.at(-1) === undefined) args.pop();
  olderPatch.run(() => passEventsOf(() => Reflect.apply(foreign, process, args)));
}

/**
 * Parses every signature of `process.emitWarning`. Returns undefined for invalid arguments, so that Node throws its own
 * error.
 * See https://github.com/nodejs/node/blob/v22.12.0/lib/internal/process/warning.js
 */
function readEmitWarningCall(
  source: Source,
  callee: Callable,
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
    return new Emission(source, kindOfText(type || 'Warning', code, warning), warning, callee, {
      detail: typeof detail === 'string' ? detail : undefined,
      ctor: typeof ctor === 'function' ? (ctor as Callable) : undefined,
    });
  }
  // Node rejects an error from another realm. In a test sandbox that is every error, so tswarn accepts those.
  const isAccepted = warning instanceof Error || (shared.sandbox !== undefined && isError(warning));
  return isAccepted ? Emission.ofError(source, warning, callee) : undefined;
}

function isOptionalText(value: unknown): value is string | undefined {
  return typeof value === 'string' || value === undefined;
}
