/** Any function, as something to find on the stack rather than to call. */
export type Callable = (...args: never[]) => unknown;

/** What the hooks call once there is a warning to handle. The core supplies it, and loads on first need. */
export interface Handlers {
  /** Returns false to leave the call to the function underneath. */
  emitWarning(hook: EmitWarningHook, warning: unknown, type: unknown, code: unknown, ctor: unknown): boolean;
  /** Returns false to let the event go on to its listeners. */
  event(name: 'warning' | 'deprecation', payload: unknown, callee: Callable, emitter?: NodeJS.Process): boolean;
  workerStarted(): void;
}

export interface EmitWarningHook {
  readonly wrapper: Callable;
  /** The function underneath, when it is someone else's patch rather than Node's own. */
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
  /** The preload's settings, kept for the core. */
  preloaded?: unknown;
  /** Set in a member of a run that checked in before it had a core. Only that core reads it. */
  earlyMember?: unknown;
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
  /** The file that called `util.deprecate`, by code and message. */
  makers: Map<string, string>;
  /** Replaces the wrapper that `util.deprecate` made. Set in test runs, and under `everyCall`. */
  rewrap?: ((wrapper: Callable, target: Callable, message: string, code: string | undefined) => Callable) | undefined;
  /** The latest test sandbox that loaded tswarn. */
  sandbox?: {
    process: NodeJS.Process;
    Error: ErrorConstructor;
    Array?: ArrayConstructor;
    console?: Console;
    /** Its own `require`. */
    load?: ((file: string) => unknown) | undefined;
  };
  /** The signal that last asked this process to stop, if it had a handler and so lived on. */
  stopSignal?: string | undefined;
  /** Whether the process is ending by an error, whatever the exit code is at the moment. */
  hasCrashed?: boolean;
  /** Whether `process.execve()` is about to put another program in its place. */
  isBeingReplaced?: boolean;
  /** The folder of the run that this thread owns. */
  ownedRun?: string | undefined;
  /** The synchronous functions of `node:fs`, Node's arguments and its variables, as the first copy found them. */
  original?: Original;
  /** The native object beneath `node:fs`, and what it held when the core loaded. */
  nativeFs?: { readonly binding: object; readonly saved: Readonly<Record<string, unknown>> } | undefined;
  /** Each public built-in module that is loaded, with the functions that it had before any stub. */
  builtIns?: Map<string, { readonly exported: object; readonly functions: Readonly<Record<string, unknown>> }>;
  ownPatches?: WeakSet<object>;
  /** The names of the properties that could not be hooked. */
  failedPatches?: string[];
  /** Saved early, out of reach of fake timers. */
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

/** Whether anything has asked for more than Node's own behaviour. */
export function isOn(): boolean {
  return shared.engaged;
}

/** Whether the hooks are in place, on or not. */
export function isHooked(): boolean {
  return shared.hooks !== undefined;
}

/** Loads the core if it has to. Undefined when that fails, and then Node handles the warning as it always would. */
export function handlers(): Handlers | undefined {
  if (shared.handlers === undefined) shared.loadCore?.();
  return shared.handlers;
}
