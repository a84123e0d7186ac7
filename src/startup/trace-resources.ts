import { type EventEmitter, getEventListeners } from 'node:events';
import { putInForce } from '../decide/in-force.js';
import { ownListener } from '../hooks/own-listeners.js';
import { type Undo, undoAll } from '../hooks/patch.js';
import { hookResources } from '../hooks/resources.js';
import { attempt } from '../runtime/debug.js';
import { groupBy } from '../runtime/group-by.js';
import type { Callable } from '../runtime/shared-state.js';
import { plural } from '../text/plural.js';
import { findSite, withoutLoaderHooks } from '../warning/blame/site.js';
import { describePlace } from '../warning/describe.js';
import { Emission } from '../warning/emission.js';
import { readField } from '../warning/error-fields.js';
import type { Place } from '../warning/place.js';
import { liveFrames } from '../warning/stack/frames.js';

const MAX_ADDITIONS_PER_LISTENER = 1000;
const MAX_LISTED_PLACES = 10;

interface Addition {
  readonly type: unknown;
  readonly place: Place | undefined;
}

/** Where each listener was added, by emitter and then by listener, both held weakly. */
const additions = new WeakMap<object, WeakMap<object, Addition[]>>();
/** Where each file was opened, by descriptor. The system reuses them, which bounds this. */
const openings = new Map<number, Place | undefined>();

/** Makes warnings about leaks say where the resources were made. */
export function traceResources(): Undo {
  process.on('uncaughtExceptionMonitor', ownListener(annotateCrash));
  const stopListening = (): unknown => process.off('uncaughtExceptionMonitor', annotateCrash);
  return undoAll([
    stopListening,
    hookResources({ listenerAdded, fileOpening }),
    putInForce('annotate', (emission) => attempt('trace a leak', () => annotate(emission)) ?? emission),
  ]);
}

function listenerAdded(target: object, type: unknown, added: unknown, callee: Callable): void {
  if (Object(added) !== added || Object(target) !== target) return;
  // `once` wraps the listener, and lists of listeners give the original.
  const listener = (added as { listener?: object }).listener ?? (added as object);
  const byListener = additions.get(target) ?? new WeakMap<object, Addition[]>();
  const list = byListener.get(listener) ?? [];
  if (list.push({ type, place: siteOf(callee) }) > MAX_ADDITIONS_PER_LISTENER) list.shift();
  additions.set(target, byListener.set(listener, list));
}

function fileOpening(callee: Callable): (descriptor: number) => void {
  const place = siteOf(callee);
  return (descriptor) => openings.set(descriptor, place);
}

function annotate(emission: Emission): Emission {
  const { source, kind, message, callee, options } = emission;
  const { error } = options;
  const trace = kind.name === 'MaxListenersExceededWarning' && error ? listenerTrace(error) : fileTrace(message);
  if (trace === undefined) return emission;
  const detail = options.detail === undefined ? trace : `${options.detail}\n${trace}`;
  if (error !== undefined) Reflect.set(error, 'detail', detail);
  return new Emission(source, kind, message, callee, { ...options, detail });
}

/** From Node 25, a file handle that is left to the garbage collector is an uncaught error instead of a warning. */
function annotateCrash(error: Error): void {
  const trace = readField(error, 'code') === 'ERR_INVALID_STATE' && fileTrace(readField(error, 'message') ?? '');
  if (trace) Reflect.set(error, 'detail', trace);
}

function listenerTrace(warning: Error): string | undefined {
  const {
    emitter,
    target = emitter,
    type,
  } = warning as { emitter?: EventEmitter; target?: EventEmitter; type?: string };
  const byListener = target && additions.get(target);
  if (byListener === undefined || target === undefined || type === undefined) return undefined;

  // Only the listeners that are still there count. Of one that came and went, the latest additions are taken.
  const present = groupBy(getEventListeners(target, type), (listener) => listener);
  const live = [...present].flatMap(([listener, { length }]) =>
    (byListener.get(listener) ?? []).filter((addition) => addition.type === type).slice(-length),
  );
  const lines = [...groupBy(live, ({ place }) => (place === undefined ? 'inside Node' : `at ${describePlace(place)}`))]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([where, { length }]) => `  ${plural(length, 'time')} ${where}`);
  return ['The listeners were added:', ...lines.slice(0, MAX_LISTED_PLACES)].join('\n');
}

function fileTrace(message: string): string | undefined {
  const descriptor = message.includes('garbage collection') ? /file descriptor:? (\d+)/i.exec(message)?.[1] : undefined;
  const place = openings.get(Number(descriptor));
  return place && `The file was opened at ${describePlace(place)}`;
}

function siteOf(callee: Callable): Place | undefined {
  return findSite(liveFrames(callee, 1), 1) ?? findSite(withoutLoaderHooks(liveFrames(callee, 12)), 1);
}
