// Intercepts each process that `node:child_process` starts. The hooks run after Node has validated and normalized the
// arguments, so invalid calls fail with Node's own errors. See normalizeSpawnArguments in
// https://github.com/nodejs/node/blob/v22.12.0/lib/child_process.js

import type { ChildProcess } from 'node:child_process';
import { nodeBinding } from '../../base/runtime/built-ins.js';
import { attempt } from '../../base/runtime/debug.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { usualName } from '../../base/runtime/variable-names.js';
import { beforeExecve } from './execve.js';
import { guarded, patch, patchWhenLoaded, type Undo, undoAll } from './patch.js';

/** A process that is about to start. With `shell`, the command line is one of the arguments. */
export interface Launch {
  readonly file: string;
  /** An argument that is an object is given as `''`, because converting it would call the program's `toString`. */
  readonly args: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  readonly cwd?: string | undefined;
  /** True if the child does not inherit this process's stderr. */
  readonly hasOwnStderr?: boolean;
}

/** The modified launch. A plan may prepend arguments, or change existing ones, but not remove any. */
export interface LaunchPlan extends Launch {
  onStart?(pid: number): void;
  /** Called if the process ends by itself, and not by a signal. */
  onExit?(code: number, pid: number): void;
}

export interface LaunchPlanner {
  plan(launch: Launch): LaunchPlan;
  /** Receives any error from the planner or a plan. The process then starts unchanged. */
  onFault(error: unknown): void;
}

interface NodeOptions {
  readonly file: string;
  /** The first is the name that the process sees as its own. */
  readonly args: readonly unknown[];
  readonly envPairs: readonly string[];
  readonly cwd?: unknown;
  readonly stdio?: unknown;
}

interface ProcessHandle {
  onexit(code: number, signal: string): void;
}

export function hookSpawning(planner: LaunchPlanner): Undo {
  return undoAll([
    patchWhenLoaded('child_process', () => [hookAsync(planner), hookSync(planner)]),
    hookExecve(planner),
  ]);
}

/** `spawn`, `exec`, `execFile`, `fork` and `cluster.fork` all end in this method. */
function hookAsync(planner: LaunchPlanner): Undo {
  const { prototype } = process.getBuiltinModule('node:child_process').ChildProcess;
  const underneath: Callable = Reflect.get(prototype, 'spawn');
  return patch(prototype, 'spawn', function spawn(this: ChildProcess, given: NodeOptions): unknown {
    const { plan, options = given } = guarded(planner, () => prepare(given, planner)) ?? {};
    const result: unknown = Reflect.apply(underneath, this, [options]);
    if (plan !== undefined) {
      Reflect.set(this, 'spawnargs', given.args);
      guarded(planner, () => follow(this, plan, planner));
    }
    return result;
  });
}

/** Reports the child's start and exit. It hooks the native handle, so the program cannot count or remove a listener. */
function follow(child: ChildProcess, plan: LaunchPlan, planner: LaunchPlanner): void {
  const { pid } = child;
  if (pid === undefined) return;
  plan.onStart?.(pid);
  const handle: ProcessHandle = Reflect.get(child, '_handle');
  const { onexit } = handle;
  handle.onexit = (code, signal) => {
    if (!signal && !child.killed) guarded(planner, () => plan.onExit?.(code, pid));
    onexit.call(handle, code, signal);
  };
}

/** `spawnSync`, `execSync` and `execFileSync` have no public function in common, but all call this native one. */
function hookSync(planner: LaunchPlanner): Undo {
  // This fails under the permission model. Children then still inherit the preload through the environment.
  const native = attempt('hook the synchronous launches', () => nodeBinding('spawn_sync'));
  if (native === undefined) return () => {};
  const underneath = native.spawn as Callable;
  return patch(native, 'spawn', function spawn(this: unknown, given: NodeOptions): unknown {
    const { plan, options = given } = guarded(planner, () => prepare(given, planner)) ?? {};
    const result: { pid?: number; status?: number | null } = Reflect.apply(underneath, this, [options]);
    guarded(planner, () => {
      if (!result.pid) return;
      plan?.onStart?.(result.pid);
      if (typeof result.status === 'number') plan?.onExit?.(result.status, result.pid);
    });
    return result;
  });
}

/** Only the environment of the program that replaces this one can be changed. */
function hookExecve(planner: LaunchPlanner): Undo {
  return beforeExecve(({ execPath, args, env }) =>
    guarded(planner, () => {
      const { plan, options } = prepare({ file: execPath, args, envPairs: env, stdio: 'inherit' }, planner) ?? {};
      if (options?.args.length === args.length) env.splice(0, Infinity, ...options.envPairs);
      plan?.onStart?.(process.pid);
    }),
  );
}

/** Returns undefined if the program called the method directly with malformed options, which are left to Node. */
function prepare(given: NodeOptions, planner: LaunchPlanner): { plan: LaunchPlan; options: NodeOptions } | undefined {
  if (typeof given?.file !== 'string' || !Array.isArray(given.args) || !Array.isArray(given.envPairs)) return undefined;
  const [name, ...args] = given.args;
  const launch: Launch = {
    file: given.file,
    args: args.map((word) => (Object(word) === word ? '' : String(word))),
    env: environmentOf(given.envPairs),
    cwd: typeof given.cwd === 'string' ? given.cwd : undefined,
    hasOwnStderr: !inheritsStderr(given.stdio),
  };
  const plan = planner.plan(launch);
  const added = plan.args.length - args.length;
  const changes = {
    args: [name, ...plan.args.map((word, index) => (word === launch.args[index - added] ? args[index - added] : word))],
    envPairs: changedPairs(given.envPairs, launch.env, plan.env),
  };
  // Keep the prototype. Node's own object has none, so that keys on `Object.prototype` are not read as options.
  return { plan, options: Object.assign(Object.create(Object.getPrototypeOf(given)), given, changes) };
}

/** For a synchronous launch, Node has already converted each `stdio` entry to an object. */
function inheritsStderr(stdio: unknown): boolean {
  const entry = Array.isArray(stdio) ? stdio[2] : stdio;
  return entry === 'inherit' || entry === 2 || entry?.fd === 2 || entry?.type === 'inherit';
}

function environmentOf(pairs: readonly string[]): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = Object.create(null);
  for (const pair of pairs) env[nameOf(pair)] ??= pair.slice(nameOf(pair).length + 1);
  return env;
}

/** Applies the difference between two environments to `NAME=value` pairs, and leaves all other pairs as they are. */
function changedPairs(pairs: readonly string[], before: NodeJS.ProcessEnv, after: NodeJS.ProcessEnv): string[] {
  const pairOf = (name: string): string[] =>
    Object.hasOwn(after, name) && after[name] !== undefined ? [`${name}=${after[name]}`] : [];
  return [
    ...pairs.flatMap((pair) => (before[nameOf(pair)] === after[nameOf(pair)] ? pair : pairOf(nameOf(pair)))),
    ...Object.keys(after).flatMap((name) => (name in before ? [] : pairOf(name))),
  ];
}

/** On Windows a name may start with `=`. */
function nameOf(pair: string): string {
  const equals = pair.indexOf('=', 1);
  return usualName(equals < 0 ? pair : pair.slice(0, equals));
}
