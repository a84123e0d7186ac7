// The kinds of probe that a row of the table can have. core/hooks/probe-wrappers.ts puts them in place.
import type { Callable } from '../runtime/shared-state.js';

export interface CallProbe {
  readonly type: 'call';
  readonly module: string;
  /** From the module's exports, such as `Server.prototype.setOptions`. */
  readonly path: string;
  /** Which calls are deprecated, by their `this` and their arguments. Without it, all are. */
  readonly when?: ((this: unknown, ...args: unknown[]) => boolean) | undefined;
  readonly isWithoutNew?: boolean;
  /** Whether reading its `prototype` counts as a use too. */
  readonly readsPrototype?: boolean;
}

export type Probe =
  | CallProbe
  | { readonly type: 'read'; readonly module: string; readonly path: string }
  | { readonly type: 'load'; readonly modules: readonly string[] }
  | { readonly type: 'buffer' }
  /** An export that no wrapper can stand in for, and which only a named import gives away. */
  | { readonly type: 'import'; readonly module: string; readonly path: string }
  | { readonly type: 'flag'; readonly flag: string }
  /** A warning that V8 gives without a code, and which starts with the file and the line. */
  | { readonly type: 'v8'; readonly text: string };

export function call(module: string, path: string, when?: CallProbe['when']): CallProbe {
  return { type: 'call', module, path, when };
}

/** A probe on a getter, or on a field that a constructor sets. The module `global` stands for the global object. */
export function read(module: string, path: string): Probe {
  return { type: 'read', module, path };
}

export function load(...modules: string[]): Probe {
  return { type: 'load', modules };
}

export function hasDescriptor(file: unknown): boolean {
  return typeof file === 'number';
}

export function isRecursive(_path: unknown, options: unknown): boolean {
  return fieldOf(options, 'recursive') !== undefined;
}

export function isNoPath(path: unknown): boolean {
  return typeof path !== 'string' && !ArrayBuffer.isView(path) && (path as URL | undefined)?.protocol === undefined;
}

export function hasArgumentsAndShell(_file: unknown, args: unknown, options: unknown): boolean {
  return Array.isArray(args) && args.length > 0 && Boolean(fieldOf(options, 'shell'));
}

export function namesServerByAddress(...args: unknown[]): boolean {
  const { isIP } = process.getBuiltinModule('node:net');
  return args.some((options) => isIP(String(fieldOf(options, 'servername'))) !== 0);
}

export function hasOldPssOption(type: unknown, options: unknown): boolean {
  return type === 'rsa-pss' && (fieldOf(options, 'hash') ?? fieldOf(options, 'mgf1Hash')) !== undefined;
}

/** Only GCM accepts such a tag. A decipher keeps its options for the stream that it can become. */
export function isUnannouncedShortTag(this: unknown, tag: unknown): boolean {
  const isShort = ArrayBuffer.isView(tag) && tag.byteLength < 16;
  return isShort && fieldOf(fieldOf(this, '_options'), 'authTagLength') === undefined;
}

export function fieldOf(value: unknown, key: string): unknown {
  return Reflect.get(Object(value), key);
}

export interface ProbeListener {
  /**
   * The program has called `callee`, for the function or the module with this name. `sites` is the caller's frame, which
   * the hook takes itself, where that is cheapest.
   */
  used(callee: Callable, sites: NodeJS.CallSite[], name: string, args?: readonly unknown[]): void;
  /** The program has read a property. Code that goes through all keys, as a spread or an automock does, names none of `words`. */
  read(callee: Callable, sites: NodeJS.CallSite[], name: string, words: readonly string[]): void;
}

/** By module, the others that have its exports. */
export const ALIASES: Readonly<Record<string, readonly string[]>> = { assert: ['assert/strict'], util: ['sys'] };

/** `sys` is the very object that `util` is, but `assert/strict` is a copy, which needs each probe too. */
export function copyOfExports(module: string): object | undefined {
  return module === 'assert' ? process.getBuiltinModule('node:assert').strict : undefined;
}

/** The object that holds a probed property, and its key. */
export function locate({ module, path }: { module: string; path: string }): [holder: object | undefined, key: string] {
  const keys = path.split('.');
  const key = keys.pop() as string;
  const start: object | undefined = module === 'global' ? globalThis : process.getBuiltinModule(module);
  return [keys.reduce((holder, each) => holder && Reflect.get(holder, each), start), key];
}
