// The kinds of probe in the deprecations table. A probe detects each use of a deprecated API, even when Node stays
// silent. core/hooks/probe-wrappers.ts installs them.
import type { Callable } from '../runtime/shared-state.js';

/** Saved before a probe or a program can wrap it. */
const { getBuiltinModule } = process;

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
  /** An export that cannot be wrapped. It is detected only where the source imports it by name. */
  | { readonly type: 'import'; readonly module: string; readonly path: string }
  | { readonly type: 'flag'; readonly flag: string }
  /** A warning from V8 that has no code, and whose text starts with the file and the line. */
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

/** Whether a GCM tag is short while `authTagLength` was not given. A decipher keeps its options in `_options`. */
export function isUnannouncedShortTag(this: unknown, tag: unknown): boolean {
  const isShort = ArrayBuffer.isView(tag) && tag.byteLength < 16;
  return isShort && fieldOf(fieldOf(this, '_options'), 'authTagLength') === undefined;
}

export function fieldOf(value: unknown, key: string): unknown {
  return Reflect.get(Object(value), key);
}

export interface ProbeListener {
  /**
   * The program called the function, or loaded the module, `name`. `callee` is the hook, and `sites` is the caller's
   * frame, which is cheapest to capture in the hook.
   */
  used(callee: Callable, sites: NodeJS.CallSite[], name: string, args?: readonly unknown[]): void;
  /**
   * The program read a property. The read is reported only if the calling line contains one of `words`, which excludes
   * code that goes through all keys, such as a spread or an automock.
   */
  read(callee: Callable, sites: NodeJS.CallSite[], name: string, words: readonly string[]): void;
}

/** For each module, the other modules that have the same exports. */
export const ALIASES: Readonly<Record<string, readonly string[]>> = { assert: ['assert/strict'], util: ['sys'] };

/**
 * `assert/strict` is a copy of `assert`, so it needs its own probes. `sys` is the same object as `util`, and needs
 * none.
 */
export function copyOfExports(module: string): object | undefined {
  return module === 'assert' ? getBuiltinModule('node:assert').strict : undefined;
}

/** A probed property, such as `Server.prototype.setOptions`, by its path from the exports of a built-in module. */
export interface Property {
  readonly module: string;
  readonly path: string;
}

/** One path to a probed property. Once the modules in `after` are loaded, following it loads nothing more. */
export interface Access extends Property {
  readonly after: readonly string[];
}

/** `https` loads these classes too, without `http`. */
const HTTP_CLASSES: Readonly<Record<string, string>> = {
  ServerResponse: '_http_server',
  ClientRequest: '_http_client',
};

/** Returns every path by which a program can reach a property. Its probe is installed once any of them is loaded. */
export function accessesOf({ module, path }: Property): Access[] {
  if (module === 'global' || module === 'process') return [{ module, path, after: [] }];
  const [first = '', ...rest] = path.split('.');
  if (first === 'promises') {
    const own = `${module}/promises`;
    return [
      { module, path, after: [module, `internal/${own}`] },
      { module: own, path: rest.join('.'), after: [own] },
    ];
  }
  const source = (module === 'http' && HTTP_CLASSES[first]) || module;
  return [...new Set([module, source])].map((id) => ({ module: id, path, after: [id] }));
}

/** The object that holds a probed property, and its key. */
export function locate({ module, path }: Property): [holder: object | undefined, key: string] {
  const keys = path.split('.');
  const key = keys.pop() as string;
  const start: object | undefined = module === 'global' ? globalThis : getBuiltinModule(module);
  return [keys.reduce((holder, each) => holder && Reflect.get(holder, each), start), key];
}
