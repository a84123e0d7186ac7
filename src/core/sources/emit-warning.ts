import { callSites } from '../../base/runtime/call-sites.js';
import { Guard } from '../../base/runtime/guard.js';
import { type Callable, type EmitWarningHook, isOn } from '../../base/runtime/shared-state.js';
import { inForce } from '../decide/in-force.js';
import { canDrop, isRepeatAt } from '../decide/shortcut.js';
import { type Delivery, deliver } from '../deliver/deliver.js';
import { remember } from '../deliver/history.js';
import { route, routeEcho, warningChannel } from '../deliver/route.js';
import { turnOn } from '../hooks/on.js';
import { isLeakOfOwnMaking } from '../hooks/own-listeners.js';
import { receivingScope } from '../scope/context.js';
import { processScope } from '../scope/scope.js';
import type { Emission } from '../warning/emission.js';
import { kindOf } from '../warning/kind.js';
import type { Source } from '../warning/source.js';
import { isOptionalText, readEmitWarningCall } from './emit-warning-arguments.js';
import { isEachLineForAudit } from './known-lines.js';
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

/** Handles a call of `process.emitWarning`. Returns false to leave it, untouched, to the function underneath. */
export function onEmitWarning(
  hook: EmitWarningHook,
  warning: unknown,
  type: unknown,
  code: unknown,
  ctor: unknown,
): boolean {
  if (typeof warning !== 'string' && warning instanceof Error && isLeakOfOwnMaking(warning)) return true;
  // The commonest signature gets to the shortcut without an allocation.
  const isPlain = typeof type === 'string' && isOptionalText(code) && ctor === undefined;
  const mayDrop = typeof warning === 'string' && !warningChannel.hasSubscribers;
  let emission = isPlain ? undefined : readEmitWarningCall(EMIT_WARNING, hook.wrapper, warning, type, code, ctor);
  const kind = isPlain ? kindOf(type || 'Warning', code) : emission?.kind;
  if (mayDrop && kind !== undefined && !olderPatch.isEntered) {
    const answer = canDrop(kind, warning);
    if (answer === true) return true;
    const isSiteOnTop = answer === 'by site' && process.emitWarning === hook.wrapper && !emission?.options.ctor;
    if (isSiteOnTop && isRepeatAt(callSites(hook.wrapper, 1), kind, warning)) return true;
  }

  if (isPlain) emission = readEmitWarningCall(EMIT_WARNING, hook.wrapper, warning, type, code, ctor);
  if (emission === undefined || olderPatch.isEntered) return false;
  if (!isOn() && !turnOnForSubscriber(emission)) return false;
  const isEcho = isReportedAlready(emission);
  emission = inForce.annotate?.(emission) ?? emission;

  // To everyone but the audit, this is the first that they hear of it.
  if (isEcho && isEachLineForAudit()) emission.auditShare = 'echo';
  const delivery = (isEcho && emission.auditShare === undefined ? routeEcho : route)(emission, receivingScope());
  if (delivery === 'none') return true;
  if (delivery === 'print' && hook.foreign !== undefined && !process.throwDeprecation) {
    callOlderPatch(hook.foreign, [warning, type, code, ctor]);
    return true;
  }

  let error = emission.options.error;
  if (error === undefined && isErrorNeeded(delivery)) {
    error = errorWithoutStack(emission);
    // Taken here rather than in a helper, since each frame that V8 has to skip costs.
    Error.captureStackTrace(error, emission.options.ctor ?? process.emitWarning);
  }
  // Node prints only errors of its own realm. For any other, the `Warning` stands in.
  deliver(emission, delivery, delivery === 'print' && !(error instanceof Error) ? undefined : error);
  return true;
}

/** With nothing asked for, Node does everything. A subscriber to the channel is a way of asking. */
function turnOnForSubscriber(emission: Emission): boolean {
  if (warningChannel.hasSubscribers) turnOn();
  else remember(emission, processScope, 'shown');
  return isOn();
}

function isErrorNeeded(delivery: Delivery): boolean {
  return delivery === 'print' || delivery === 'crash' || delivery === 'listeners' || delivery === 'collected';
}

/** The object that Node would make for its listeners. */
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

/** An older patch may filter by the arguments, so it gets them as they were written. */
function callOlderPatch(foreign: Callable, args: unknown[]): void {
  while (args.length > 1 && args.at(-1) === undefined) args.pop();
  olderPatch.run(() => passEventsOf(() => Reflect.apply(foreign, process, args)));
}
