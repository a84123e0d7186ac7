/** Any function. Mostly used as the frame at which a stack trace starts. */
export type Callable = (...args: never[]) => unknown;

/** The functions that the hooks call to handle a warning. The core supplies them, and is loaded when first needed. */
export interface Handlers {
  /** Returns false to pass the call on to the original `process.emitWarning`. */
  emitWarning(hook: EmitWarningHook, warning: unknown, type: unknown, code: unknown, ctor: unknown): boolean;
  /** Returns false to let the event go on to its listeners. */
  event(name: 'warning' | 'deprecation', payload: unknown, callee: Callable, emitter?: NodeJS.Process): boolean;
  workerStarted(): void;
}

export interface EmitWarningHook {
  readonly wrapper: Callable;
  /** The function that the hook replaced, if it is another package's patch rather than Node's own. */
  readonly foreign: Callable | undefined;
}

/**
 * What every copy of tswarn in a thread has in common. Other installed versions read this object too:
 * add fields freely, but never change or remove one.
 */
export interface SharedState {
  /** The exports of the first core that loaded. Later copies use it instead of their own. */
  core?: unknown;
  handlers?: Handlers;
  /** Loads the core that belongs to the preload, and so fills in `handlers`. */
  loadCore?: () => void;
  /** Set before the preload runs, to make it skip the config file. */
  readsNoConfig?: boolean;
  /** The preload's settings, kept for the core. */
  preloaded?: unknown;
  /** Reserved: older versions keep state of their own here. */
  earlyMember?: never;
  /** Set while the process is hooked. */
  hooks?: { repair(): void; undo(): void };
  /** Whether tswarn is on. Read it with `isOn()`; core/hooks/on.ts sets it. */
  engaged: boolean;
  /** The event payload that is on its way to the listeners, and must not be handled again. */
  passing?: unknown;
  /** Runs after the last `'exit'` listener. */
  afterExit?: () => void;
  /** Whether the hook is emitting `'exit'` right now, and so is going to call `afterExit`. */
  isWatchingExit?: boolean;
  isWatchingWorkers?: boolean;
  hasToldOfOlderCore?: boolean;
  /** Present on `process` so that depd emits its notices instead of printing them. */
  depdListener?: (notice: unknown) => void;
  unhookListenerCount?: (() => void) | undefined;
  /** The file that called `util.deprecate`, by code and message. Older versions read this field by this name. */
  makers: Map<string, string>;
  /** Replaces the wrapper that `util.deprecate` made. Set in test runs, and under `everyCall`. */
  rewrap?: ((wrapper: Callable, target: Callable, message: string, code: string | undefined) => Callable) | undefined;
  /** The globals of the latest test sandbox, such as a Jest test file's, that loaded tswarn. */
  sandbox?: {
    process: NodeJS.Process;
    Error: ErrorConstructor;
    Array?: ArrayConstructor;
    console?: Console;
    /** The sandbox's `require`. */
    load?: ((file: string) => unknown) | undefined;
  };
  /** The last signal that asked this process to stop, if a handler kept it alive. */
  stopSignal?: string | undefined;
  /** Whether the process is ending by an error, whatever the exit code is at the moment. */
  hasCrashed?: boolean;
  /** Whether `process.execve()` is about to replace this process. */
  isBeingReplaced?: boolean;
  /** The directory of the run that this thread started. */
  ownedRun?: string | undefined;
  /**
   * The synchronous functions of `node:fs`, and Node's flags and variables, as they were when the first copy loaded.
   */
  original?: Original;
  /** The native binding behind `node:fs`, and its functions when the core loaded. */
  nativeFs?: { readonly binding: object; readonly saved: Readonly<Record<string, unknown>> } | undefined;
  /** Each public built-in module that is loaded, with the functions that it had before any stub. */
  builtIns?: Map<string, { readonly exported: object; readonly functions: Readonly<Record<string, unknown>> }>;
  /** Set in a process of a run: the directory of the code cache, and for each chunk a function that saves to it. */
  codeCache?: { readonly folder: string; readonly savers: ((hasWarned: boolean) => void)[] };
  ownPatches?: WeakSet<object>;
  /** The names of the properties that could not be hooked. */
  failedPatches?: string[];
  /** Saved early, so that fake timers do not affect them. */
  nextTick: typeof process.nextTick;
  setImmediate: typeof setImmediate;
}

interface Original {
  readonly fs: Readonly<Record<string, unknown>>;
  readonly execArgv: readonly string[];
  /** The working directory, where `execArgv` may name a file. */
  readonly folder: string;
  readonly variables: Readonly<Record<NodeVariable, string | undefined>>;
}

export type NodeVariable = 'NODE_OPTIONS' | 'NODE_PENDING_DEPRECATION' | 'NODE_REDIRECT_WARNINGS';

/** Jest and Vitest's VM pools run modules in a realm of their own, with a borrowed or copied `process`. */
export const isSandboxed: boolean = !(process instanceof Object);

export const CHANNEL_NAME = 'tswarn:warning';

export const hostProcess: NodeJS.Process = isSandboxed ? require('node:vm').runInThisContext('process') : process;

const KEY = Symbol.for('tswarn');

export const shared: SharedState = Reflect.get(hostProcess, KEY) ?? create();

shared.original ??= saveOriginal();

export const original: Original = shared.original;

function saveOriginal(): Original {
  const exported = hostProcess.getBuiltinModule('node:fs');
  const fs: Record<string, unknown> = {};
  // Reading `opendirSync`, which tswarn does not use, would make Node load another module.
  for (const name of Object.keys(exported))
    if (name.endsWith('Sync') && name !== 'opendirSync') fs[name] = Reflect.get(exported, name);
  const { NODE_OPTIONS, NODE_PENDING_DEPRECATION, NODE_REDIRECT_WARNINGS } = hostProcess.env;
  return {
    fs,
    execArgv: [...hostProcess.execArgv],
    folder: hostProcess.execArgv.some((word) => word.includes('config-file')) ? hostProcess.cwd() : '.',
    variables: { NODE_OPTIONS, NODE_PENDING_DEPRECATION, NODE_REDIRECT_WARNINGS },
  };
}

function create(): SharedState {
  const state: SharedState = {
    engaged: false,
    makers: new Map(),
    nextTick: hostProcess.nextTick,
    setImmediate: hostProcess.getBuiltinModule('node:timers').setImmediate,
  };
  // A getter, because Jest deep-copies every plain value on `process` for each test file.
  Object.defineProperty(hostProcess, KEY, { get: () => state, configurable: true });
  return state;
}

/** Whether tswarn is handling warnings, rather than passing them to Node unchanged. */
export function isOn(): boolean {
  return shared.engaged;
}

/** Whether the hooks are in place, on or not. */
export function isHooked(): boolean {
  return shared.hooks !== undefined;
}

/**
 * Returns the core's handlers, and loads the core if needed. If that fails, it returns undefined, and Node handles the
 * warning.
 */
export function handlers(): Handlers | undefined {
  if (shared.handlers === undefined) shared.loadCore?.();
  return shared.handlers;
}
