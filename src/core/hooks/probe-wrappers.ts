// Installs the probes from the deprecations table: wrappers that report each use of a deprecated API. They keep
// results, `instanceof` and the `constructor` property unchanged.

import { inspect } from 'node:util';
import {
  type Access,
  accessesOf,
  type CallProbe,
  copyOfExports,
  locate,
  type Probe,
  type ProbeListener,
  type Property,
} from '../../base/deprecations/probe.js';
import { isLoaded, onBuiltInLoad } from '../../base/runtime/built-ins.js';
import { callSites } from '../../base/runtime/call-sites.js';
import { attempt, debug } from '../../base/runtime/debug.js';
import { ownPatches } from '../../base/runtime/own-code.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { isOpaque } from '../warning/stack/wrappers.js';
import { hookRequire } from './built-in-loads.js';
import { notePatch, patch, patchWithProxy, type Undo, undoAll, withNamedImports } from './patch.js';
import { unseenWrappers } from './unseen-wrappers.js';

const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom');

/** A probe for a module that is not loaded yet is installed when it loads, before its exports are returned. */
export function hookProbes(probes: readonly (readonly [Probe, ProbeListener])[]): Undo {
  const undos: Undo[] = [];
  const loads = new Map<string, ProbeListener>();
  const waiting = new Set<{ accesses: Access[]; hook(property: Property): Undo[] }>();
  for (const [probe, listener] of probes) {
    if (probe.type === 'load') for (const module of probe.modules) loads.set(module, listener);
    else if (probe.type === 'buffer') undos.push(...hookBufferConstructor(listener));
    else if (probe.type === 'read')
      waiting.add({ accesses: accessesOf(probe), hook: (property) => hookRead(...locate(property), listener) });
    else if (probe.type === 'call')
      waiting.add({ accesses: accessesOf(probe), hook: (property) => hookCall({ ...probe, ...property }, listener) });
  }
  const hookLoaded = (justLoaded?: string): void => {
    const isOpen = ({ after }: Access): boolean =>
      (justLoaded === undefined || after.includes(justLoaded)) && after.every(isLoaded);
    for (const each of waiting) {
      const access = each.accesses.find(isOpen);
      if (access === undefined) continue;
      waiting.delete(each);
      const made = each.hook(access);
      debug(`${made.length > 0 ? 'probed' : 'found nothing to probe for'} ${access.module}.${access.path}`);
      undos.push(...made);
    }
  };
  // Do this first, because it loads `node:module`, which has probes of its own.
  const unhookRequire = hookRequire(loads);
  hookLoaded();
  return withNamedImports([undoAll(undos), onBuiltInLoad(hookLoaded), unhookRequire]);
}

function hookCall(probe: CallProbe, { used, read }: ProbeListener): Undo[] {
  const [holder, key] = locate(probe);
  const underneath: unknown = holder && Object.getOwnPropertyDescriptor(holder, key)?.value;
  if (holder === undefined || typeof underneath !== 'function') return [];
  const { isWithoutNew, readsPrototype } = probe;
  const { prototype } = underneath;

  const apply = unseenWrappers().trap((callee, self, args) => {
    // An ES5-style subclass calls its parent constructor without `new`, which is not deprecated.
    const isFine = isWithoutNew && Object.prototype.isPrototypeOf.call(prototype, self as object);
    if (isFine || !isDeprecatedCall(probe, self, args)) return undefined;
    // If another package has wrapped the function, report the wrapper's caller, or every call would come from one line.
    const top = Reflect.get(holder as object, key);
    const outside = ownPatches.has(top) || typeof top !== 'function' || isOpaque(top) ? [] : callSites(top, 1);
    const nearest = callSites(callee, 1);
    used(callee, outside.length > 0 || isOpaque(top) ? outside : nearest, key, args);
    return nearest[0]?.getFileName();
  });
  function construct(target: Callable, args: unknown[], newTarget: Callable): object {
    if (!isWithoutNew) used(construct, callSites(construct, 1), key, args);
    return Reflect.construct(target, args, newTarget === hook ? target : newTarget);
  }
  function get(target: Callable, name: PropertyKey): unknown {
    if (name === 'prototype') read(get, callSites(get, 1), key, [key, name]);
    return Reflect.get(target, name);
  }

  const hook: Callable = new Proxy(withPromisified(underneath as Callable, apply), {
    apply,
    construct,
    ...(readsPrototype && { get }),
  } as ProxyHandler<Callable>);
  const copy = copyOfExports(probe.module);
  const holders = copy !== undefined && Reflect.get(copy, key) === underneath ? [holder, copy] : [holder];
  return holders.map((each) => patchWithProxy(each, key, hook));
}

function isDeprecatedCall({ when }: CallProbe, self: unknown, args: unknown[]): boolean {
  return attempt('read the arguments of a probed call', () => when === undefined || when.apply(self, args)) ?? false;
}

/**
 * `promisify(execFile)` reads `util.promisify.custom`, a read-only property whose value a proxy cannot replace. So this
 * returns a bound copy of the function, with a probed version of that property.
 */
function withPromisified(
  underneath: Callable,
  apply: (target: Callable, self: unknown, args: unknown[]) => unknown,
): Callable {
  const promisified: Callable | undefined = Reflect.get(underneath, PROMISIFIED);
  if (promisified === undefined) return underneath;
  return Object.defineProperties(underneath.bind(undefined), {
    name: { value: underneath.name },
    prototype: { value: underneath.prototype, writable: true },
    [PROMISIFIED]: { value: new Proxy(promisified, { apply } as ProxyHandler<Callable>), configurable: true },
  });
}

/**
 * Detects `Buffer()` and `new Buffer()`. `Buffer` itself cannot be replaced, because it is every buffer's constructor.
 * But it calls `Buffer.alloc` with one argument or `Buffer.from` with three, so those calls are checked.
 */
function hookBufferConstructor({ used }: ProbeListener): Undo[] {
  return (['alloc', 'from'] as const).map((name) => {
    const count = name === 'alloc' ? 1 : 3;
    const underneath = Buffer[name];
    let wasConstructor = false;
    function hook(this: unknown, ...args: unknown[]): unknown {
      if (args.length === count && this === Buffer) {
        // Asking for the caller of `Buffer` needs one stack capture instead of two, but scans the whole stack if
        // `Buffer` is not on it. So it is tried only if the previous call came from the constructor.
        let sites = wasConstructor ? callSites(Buffer as unknown as Callable, 1) : [];
        wasConstructor = sites.length > 0 || isBufferConstructor(callSites(hook, 1));
        if (wasConstructor && sites.length === 0) sites = callSites(hook, 2).slice(1);
        if (wasConstructor) used(hook, sites, 'Buffer');
      }
      return Reflect.apply(underneath, this, args);
    }
    Object.defineProperties(hook, { name: { value: name }, length: { value: underneath.length } });
    return patch(Buffer, name, hook);
  });
}

function isBufferConstructor([site]: NodeJS.CallSite[]): boolean {
  return site?.getFileName() === 'node:buffer' && site.getFunctionName() === 'Buffer';
}

/** Probes reads of a property: a getter on the prototype chain, or else a field that the constructor sets. */
function hookRead(prototype: object | undefined, key: string, listener: ProbeListener): Undo[] {
  if (prototype === undefined) return [];
  let owner: object | null = prototype;
  while (owner !== null && !Object.hasOwn(owner, key)) owner = Object.getPrototypeOf(owner);
  if (owner === null) return hookField(prototype, key, listener);

  const before = Object.getOwnPropertyDescriptor(owner, key) as PropertyDescriptor;
  if (before.get === undefined) return [];
  // Some of Node's getters are not configurable. Those are shadowed on the subclass's prototype instead.
  const holder = before.configurable ? owner : prototype;
  function get(this: unknown): unknown {
    listener.read(get, callSites(get, 1), key, [key]);
    return before.get?.call(this);
  }
  notePatch(key, Reflect.defineProperty(holder, key, { ...before, configurable: true, get }));
  return [() => (holder === owner ? Reflect.defineProperty(holder, key, before) : Reflect.deleteProperty(holder, key))];
}

/**
 * Replaces the field with an accessor on each instance. It stays an own key, and `util.inspect` shows a plain value.
 */
function hookField(prototype: object, key: string, listener: ProbeListener): Undo[] {
  const values = new WeakMap<object, unknown>();
  function get(this: object): unknown {
    listener.read(get, callSites(get, 1), key, [key]);
    return values.get(this);
  }
  function set(this: object, value: unknown): void {
    if (!values.has(this)) Object.defineProperty(this, key, { get, set, enumerable: true, configurable: true });
    values.set(this, value);
  }
  function inspectAsField(this: object): object {
    if (!values.has(this)) return this;
    const field = { value: values.get(this), enumerable: true };
    return Object.create(Object.getPrototypeOf(this), { ...Object.getOwnPropertyDescriptors(this), [key]: field });
  }
  notePatch(key, Reflect.defineProperty(prototype, key, { set, configurable: true }));
  return [() => Reflect.deleteProperty(prototype, key), patch(prototype, inspect.custom, inspectAsField)];
}

/**
 * Under `--no-deprecation`, Node's deprecated functions never call `process.emitWarning`, so tswarn would miss them.
 * This makes `process.noDeprecation` read as false inside Node's deprecation wrapper only. Nothing more is printed,
 * because Node checks the flag again. See `deprecate` in
 * https://github.com/nodejs/node/blob/v22.12.0/lib/internal/util.js
 */
export function hookNoDeprecation(): Undo {
  const before = Object.getOwnPropertyDescriptor(process, 'noDeprecation');
  // Do this only for the flag. A value set by the program may be reset, and Node's one warning must not be used up by
  // then.
  if (before?.value !== true || before.writable || !before.configurable) return () => {};
  Object.defineProperty(process, 'noDeprecation', {
    get: function get(): boolean {
      return callSites(get, 1)[0]?.getFileName() !== 'node:internal/util';
    },
  });
  return () => Object.defineProperty(process, 'noDeprecation', before);
}
