import { type EventEmitter, getEventListeners } from 'node:events';
import { attempt } from '../../base/runtime/debug.js';
import { groupBy } from '../../base/runtime/group-by.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { plural } from '../../base/text/plural.js';
import { putInForce } from '../decide/in-force.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { ownListener } from '../hooks/own-listeners.js';
import { type Undo, undoAll } from '../hooks/patch.js';
import { hookResources } from '../hooks/resources.js';
import { receivingScope } from '../scope/context.js';
import { withoutLoaderHooks } from '../warning/blame/site.js';
import { describePlace } from '../warning/describe.js';
import { Emission } from '../warning/emission.js';
import { readField } from '../warning/error-fields.js';
import { kindOf } from '../warning/kind.js';
import type { Place } from '../warning/place.js';
import type { Source } from '../warning/source.js';
import type { Frame } from '../warning/stack/frames.js';
import { liveFrames } from '../warning/stack/frames.js';
import { LIKE_NODE } from './like-node.js';

const MAX_ADDITIONS_PER_LISTENER = 1000;
const MAX_LISTED_PLACES = 10;
const LEAK = 'MaxListenersExceededWarning';
const GROWTH = 10;
const DEPTHS = [1, 12, 60];

const REPEAT: Source = { ...LIKE_NODE, isAdvisory: true };

interface Addition {
  readonly type: unknown;
  readonly place: Place | undefined;
}

/** Where each listener was added, by emitter and then by listener, both held weakly. */
const additions = new WeakMap<object, WeakMap<object, Addition[]>>();
/** A leak that has been reported, with its size then, and the listeners to come before it can be `GROWTH` times that. */
interface Leak {
  readonly message: string;
  size: number;
  toGo: number;
}

/** By emitter and then by event. */
const leaks = new WeakMap<object, Map<unknown, Leak>>();
/** Where each file was opened, by descriptor. The system reuses them, which bounds this. */
const openings = new Map<number, Place | undefined>();

/** Makes warnings about leaks say where the resources were made. */
export function traceResources(): Undo {
  process.on('uncaughtExceptionMonitor', ownListener(annotateCrash));
  const stopListening = (): unknown => process.off('uncaughtExceptionMonitor', annotateCrash);
  return undoAll([
    stopListening,
    hookResources({ listenerAdded, listenerInPlace, fileOpening }),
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

/** Node warns once of each emitter, so a harmless burst would hide the leak that follows it. */
function listenerInPlace(target: object, type: unknown, callee: Callable): void {
  const leak = leaks.get(target)?.get(type);
  if (leak === undefined || --leak.toGo > 0) return;
  attempt('report a growing leak', () => {
    const size = getEventListeners(target as EventEmitter, type as string).length;
    const hasGrown = size >= GROWTH * leak.size;
    if (hasGrown) leak.size = size;
    leak.toGo = GROWTH * leak.size - size;
    if (!hasGrown) return;
    const message = leak.message.replace(/\d+/, String(size));
    const detail = listenerTrace(target as EventEmitter, type as string);
    const emission = new Emission(REPEAT, kindOf(LEAK, undefined), message, callee, { detail });
    deliver(emission, route(emission, receivingScope()));
  });
}

function fileOpening(callee: Callable): (descriptor: number) => void {
  const place = siteOf(callee);
  return (descriptor) => openings.set(descriptor, place);
}

function annotate(emission: Emission): Emission {
  const { source, kind, message, callee, options } = emission;
  const { error } = options;
  const trace = kind.name === LEAK && error ? noteLeak(error) : fileTrace(message);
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

/** Returns its trace. */
function noteLeak(warning: Error): string | undefined {
  const {
    emitter,
    target = emitter,
    type,
    count = 0,
  } = warning as { emitter?: EventEmitter; target?: EventEmitter; type?: string; count?: number };
  if (target === undefined || type === undefined) return undefined;
  const byType = leaks.get(target) ?? new Map<unknown, Leak>();
  if (!byType.has(type) && count > 0)
    leaks.set(target, byType.set(type, { message: warning.message, size: count, toGo: (GROWTH - 1) * count }));
  return listenerTrace(target, type);
}

function listenerTrace(target: EventEmitter, type: string): string | undefined {
  const byListener = additions.get(target);
  if (byListener === undefined) return undefined;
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

/** The project's line, also through a package. Without one, the package's own. */
function siteOf(callee: Callable): Place | undefined {
  let users: Frame[] = [];
  for (const depth of DEPTHS) {
    const frames = liveFrames(callee, depth);
    users = withoutLoaderHooks(frames).filter(({ role }) => role === 'user');
    const own = users.find((frame) => frame.package === undefined);
    if (own !== undefined || frames.length < depth) return own ?? users[0];
  }
  return users[0];
}
