import { relative } from 'node:path';
import { callSites } from '../../base/runtime/call-sites.js';
import { printToStderr } from '../../base/runtime/output.js';
import { workingDirectory } from '../../base/runtime/root.js';
import { type Callable, shared } from '../../base/runtime/shared-state.js';
import { deliver } from '../deliver/deliver.js';
import { printCollected } from '../deliver/print-collected.js';
import { route } from '../deliver/route.js';
import { receivingScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';
import { Emission } from '../warning/emission.js';
import { isError, readField } from '../warning/error-fields.js';
import { kindOf } from '../warning/kind.js';
import type { Source } from '../warning/source.js';

interface Logger {
  /** The file that called `depd(namespace)`. */
  readonly _file: string;
  readonly _warned: Record<string, true>;
  /**
   * Whether `NO_DEPRECATION` or a Node flag silenced the logger when it was created. `_traced` is the same for tracing.
   */
  readonly _ignored: boolean;
  readonly _traced: boolean;
}

/** The logger of each notice. Undefined where the stack did not reveal it. */
const loggers = new WeakMap<Error, Logger | undefined>();

/** The notices of depd, which Express 4 uses. It never calls `process.emitWarning`, and has an event of its own. */
const DEPD: Source = {
  calledThrough: () => process.emit,
  flags: {
    coverSubclasses: false,
    throwDeprecation: false,
    isSwitchedOff: (emission) => loggerOf(emission)?._ignored ?? namesNamespace(process.env.NO_DEPRECATION, emission),
  },
  mayThrow: true,
  isForeign: true,
  defaultAction: () => 'always',
  print(emission) {
    if (!notifyListeners(emission)) printAsDepd(emission);
  },
  notifyListeners(emission, _, isCollected) {
    if (!notifyListeners(emission) && isCollected) printCollected(emission.message, () => printAsDepd(emission));
  },
  silence: notifyListeners,
};

/** Handles a `'deprecation'` event from depd. Returns false if the event is not from depd. */
export function onDepdEvent(notice: unknown, callee: Callable, emitter: NodeJS.Process): boolean {
  if (!isError(notice) || readField(notice, 'namespace') === undefined) return false;
  const logger = findLogger(callee);
  const scope = receivingScope();
  if (logger !== undefined && isRepeatInRecorder(logger, scope)) return true;
  loggers.set(notice, logger);
  const options = { error: notice, wrapperFile: logger?._file, emitter };
  const message = readField(notice, 'message') ?? '';
  const emission = new Emission(DEPD, kindOf('DeprecationWarning', undefined), message, callee, options);
  deliver(emission, route(emission, scope));
  return true;
}

/**
 * depd warns once for each calling line. A function that is passed to an assertion is called from a line of tswarn, so
 * all such functions would share one warning. Inside a recorder, the entry is therefore removed from depd's cache, and
 * the recorder tracks repeats instead.
 */
function isRepeatInRecorder({ _warned: warned }: Logger, scope: Scope): boolean {
  const recorder = scope.nearestRecorder();
  const key = recorder && Object.keys(warned).at(-1);
  if (recorder === undefined || key === undefined) return false;
  delete warned[key];
  return recorder.repeats.isRepeat('depd', key);
}

/**
 * Finds the object that `depd(namespace)` returned. It is the `this` of the function that emits. V8 reveals `this` only
 * if no strict-mode frame is above that call, so the stack is captured from the outermost `emit`.
 */
function findLogger(callee: Callable): Logger | undefined {
  for (const emit of [callee, process.emit, shared.sandbox?.process.emit]) {
    const logger = emit && (callSites(emit, 1)[0]?.getThis() as Logger | undefined);
    if (typeof logger?._file === 'string') return logger;
  }
  return undefined;
}

/**
 * Calls the program's `'deprecation'` listeners, and returns whether there were any. depd prints only if there are
 * none.
 */
function notifyListeners({ options }: Emission): boolean {
  const { emitter = process } = options;
  const listeners = emitter.rawListeners('deprecation').filter((listener) => listener !== shared.depdListener);
  for (const listener of listeners) listener.call(emitter, options.error);
  return listeners.length > 0;
}

function loggerOf({ options: { error } }: Emission): Logger | undefined {
  return error && loggers.get(error);
}

/**
 * Prints a notice as depd would. See formatPlain and formatColor in
 * https://github.com/dougwilson/nodejs-depd/blob/v2.0.0/index.js
 */
function printAsDepd(emission: Emission): void {
  const { message, options } = emission;
  const notice = options.error as Error;
  const namespace = readField(notice, 'namespace');
  const stack = readField(notice, 'stack') ?? '';
  const frames = stack
    .slice(stack.indexOf(message) + message.length)
    .split('\n    at ')
    .slice(1);
  const isTraced =
    loggerOf(emission)?._traced ??
    (process.traceDeprecation || namesNamespace(process.env.TRACE_DEPRECATION, emission));
  const [, head, position, parenthesis] = /^(.*)(:\d+:\d+)(\)?)$/.exec(frames[0] ?? '') ?? [];
  const file = parenthesis ? head?.replace(/^.*? \(/, '') : head;
  const places = isTraced || file === undefined ? [] : [relative(workingDirectory(), file) + position];
  const trace = isTraced ? frames : [];
  const parts = process.stderr.isTTY
    ? [
        `\x1b[36;1m${namespace}\x1b[22;39m \x1b[33;1mdeprecated\x1b[22;39m \x1b[0m${message}\x1b[39m`,
        ...places.map((place) => ` \x1b[36m${place}\x1b[39m`),
        ...trace.map((frame) => `\n    \x1b[36mat ${frame}\x1b[39m`),
      ]
    : [
        `${new Date().toUTCString()} ${namespace} deprecated ${message}`,
        ...places.map((place) => ` at ${place}`),
        ...trace.map((frame) => `\n    at ${frame}`),
      ];
  printToStderr(`${parts.join('')}\n`);
}

/** Whether a list such as `NO_DEPRECATION=express,body-parser` covers the notice's namespace. */
function namesNamespace(list: string | undefined, { options: { error } }: Emission): boolean {
  const namespace = error && readField(error, 'namespace')?.toLowerCase();
  return (list ?? '').split(/[ ,]+/).some((name) => name === '*' || (name !== '' && name.toLowerCase() === namespace));
}
