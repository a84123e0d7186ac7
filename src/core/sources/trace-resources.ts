import { type EventEmitter, getEventListeners } from 'node:events';
import type { FileHandle } from 'node:fs/promises';
import { attempt } from '../../base/runtime/debug.js';
import { groupBy } from '../../base/runtime/group-by.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { plural } from '../../base/text/wording.js';
import { inForce, putInForce } from '../decide/in-force.js';
import { deliver } from '../deliver/deliver.js';
import { route } from '../deliver/route.js';
import { ownListener } from '../hooks/listeners.js';
import { type Undo, undoAll } from '../hooks/patch.js';
import { hookResources } from '../hooks/resources.js';
import { currentScope, receivingScope, runInScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';
import { withoutLoaderHooks } from '../warning/blame/site.js';
import { describePlace } from '../warning/describe.js';
import { Emission } from '../warning/emission.js';
import { readField } from '../warning/error-fields.js';
import { kindOf } from '../warning/kind.js';
import type { Place } from '../warning/place.js';
import type { Source } from '../warning/source.js';
import { type Frame, liveFrames } from '../warning/stack/frames.js';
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
/**
 * A listener leak that has been reported. `size` is the listener count then, and `toGo` is how many more listeners must
 * be added before the count can reach `GROWTH` times that.
 */
interface Leak {
  readonly message: string;
  size: number;
  toGo: number;
}

/** By emitter and then by event. */
const leaks = new WeakMap<object, Map<unknown, Leak>>();

/** Makes leak warnings say where the listeners were added or the file was opened. */
export function traceResources(): Undo {
  process.on('uncaughtExceptionMonitor', ownListener(annotateCrash));
  const stopListening = (): unknown => process.off('uncaughtExceptionMonitor', annotateCrash);
  return undoAll([
    stopListening,
    hookResources({ listenerAdded, listenerInPlace, fileOpening }),
    putInForce('annotate', (emission) => attempt('trace a leak', () => annotate(emission)) ?? emission),
    putInForce('scopeOf', scopeOfLeak),
  ]);
}

function listenerAdded(target: object, type: unknown, added: unknown, callee: Callable): void {
  if (Object(added) !== added || Object(target) !== target) return;
  // `once()` wraps the listener, but `getEventListeners()` returns the original.
  const listener = (added as { listener?: object }).listener ?? (added as object);
  const byListener = additions.get(target) ?? new WeakMap<object, Addition[]>();
  const list = byListener.get(listener) ?? [];
  if (list.push({ type, place: siteOf(callee) }) > MAX_ADDITIONS_PER_LISTENER) list.shift();
  additions.set(target, byListener.set(listener, list));
}

/** Reports a leak again when it has grown. Node warns once per emitter, so a harmless burst would hide a later leak. */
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

function fileOpening(callee: Callable): (handle: FileHandle) => void {
  return noteOpening(siteOf(callee));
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
  if (readField(error, 'code') !== 'ERR_INVALID_STATE') return;
  const message = readField(error, 'message') ?? '';
  const [trace, scope] = [fileTrace(message), openingOf(message)?.scope];
  // The test runner attributes the error to whichever test is running, so the detail names the test that opened the
  // file.
  const testName = scope && inForce.tests?.testName(scope);
  if (trace) Reflect.set(error, 'detail', testName ? `${trace} in ${testName}` : trace);
}

/** Records a listener leak, and returns the text that lists where the listeners were added. */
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
  // Counts only the listeners that are still attached. If one was added and removed repeatedly, its latest additions
  // are used.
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
  const place = openingOf(message)?.place;
  return place && `The file was opened at ${describePlace(place)}`;
}

/** The project's nearest line on the stack, or the calling package's line if there is none. */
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

// Where a file was opened. Node reports a leak much later, at garbage collection, and names only the descriptor.

interface Opening {
  readonly place: Place | undefined;
  readonly scope: Scope;
  readonly handle: WeakRef<FileHandle>;
}

/**
 * The last two openings of each descriptor, latest first. The map stays small, because the system reuses descriptors.
 */
const openings = new Map<number, Opening[]>();
let latestLeak: Opening | undefined;

/** Call this as the program opens a file. Call the returned function with the handle once it is open. */
function noteOpening(place: Place | undefined): (handle: FileHandle) => void {
  const current = currentScope();
  // A file that a `before` hook opens belongs to the test file, and not to the test that is running when Node warns.
  const scope = current.parent === undefined ? (inForce.tests?.scopeOfFile() ?? current) : current;
  return (handle) => {
    const earlier = openings.get(handle.fd) ?? [];
    openings.set(handle.fd, [{ place, scope, handle: new WeakRef(handle) }, ...earlier.slice(0, 1)]);
  };
}

/** Finds the opening of the file that Node's message reports as leaked. */
function openingOf(message: string): Opening | undefined {
  const descriptor = message.includes('garbage collection') ? /file descriptor:? (\d+)/i.exec(message)?.[1] : undefined;
  // Node closes the descriptor before it warns, so a newer file may have the same number. The leaked one has been
  // collected.
  return openings.get(Number(descriptor))?.find(({ handle }) => handle.deref() === undefined);
}

/**
 * The scope that receives the warning for a leaked file: the scope that opened it, or its nearest ancestor that is
 * still open.
 */
function scopeOfLeak({ kind, message }: Emission): Scope | undefined {
  // Node follows its first such warning with DEP0137, which names no descriptor.
  const opening = kind.code === 'DEP0137' ? latestLeak : openingOf(message);
  if (opening === undefined) return undefined;
  latestLeak = opening;
  return runInScope(opening.scope, receivingScope);
}
