// Puts the probes of the table of deprecations in place. Each leaves results, identity and `instanceof` as they were.

import type { CallProbe, Probe, ProbeListener } from '../../base/deprecations/probe.js';
import { copyOfExports, locate } from '../../base/deprecations/probe.js';
import { callSites } from '../../base/runtime/call-sites.js';
import { attempt, debug } from '../../base/runtime/debug.js';
import { ownPatches } from '../../base/runtime/own-patches.js';
import type { Callable } from '../../base/runtime/shared-state.js';
import { isOpaque } from '../warning/stack/wrappers.js';
import { hookRequire } from './built-in-loads.js';
import { patch, patchWithProxy, type Undo, undoAll, withNamedImports } from './patch.js';
import { hookRead } from './probe-reads.js';
import { unseenWrappers } from './unseen-wrappers.js';

/** Loading one of these changes the process, so it is probed only once the program requires it. */
const HAS_SIDE_EFFECTS = new Set(['repl']);
const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom');

export function hookProbes(probes: readonly (readonly [Probe, ProbeListener])[]): Undo {
  const undos: Undo[] = [];
  const loads = new Map<string, ProbeListener>();
  const waiting = new Map<string, () => void>();
  const note = ({ module, path }: { module: string; path: string }, made: Undo[]): void => {
    debug(`${made.length > 0 ? 'probed' : 'found nothing to probe for'} ${module}.${path}`);
    undos.push(...made);
  };
  for (const [probe, listener] of probes) {
    if (probe.type === 'load') for (const module of probe.modules) loads.set(module, listener);
    else if (probe.type === 'buffer') note({ module: 'buffer', path: 'Buffer' }, hookBufferConstructor(listener));
    else if (probe.type === 'read') note(probe, hookRead(...locate(probe), listener));
    else if (probe.type === 'call') {
      const install = (): void => note(probe, hookCall(probe, listener));
      if (HAS_SIDE_EFFECTS.has(probe.module)) waiting.set(probe.module, install);
      else install();
    }
  }
  return withNamedImports([undoAll(undos), hookRequire(loads, waiting)]);
}

function hookCall(probe: CallProbe, { used, read }: ProbeListener): Undo[] {
  const [holder, key] = locate(probe);
  const underneath: unknown = holder && Object.getOwnPropertyDescriptor(holder, key)?.value;
  if (holder === undefined || typeof underneath !== 'function') return [];
  const { isWithoutNew, readsPrototype } = probe;
  const { prototype } = underneath;

  const apply = unseenWrappers().trap((callee, self, args) => {
    // A subclass in the old style calls its parent without `new`, which is no fault.
    const isFine = isWithoutNew && Object.prototype.isPrototypeOf.call(prototype, self as object);
    if (isFine || !isDeprecatedCall(probe, self, args)) return undefined;
    // Beneath another package's wrapper, every call would seem to come from one line.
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

/** `promisify(execFile)` takes a function from a locked property, which no proxy may replace. A bound copy has its own. */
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
 * `Buffer` itself cannot be replaced, since every buffer has it as its constructor. But it hands on to `Buffer.alloc`
 * with one argument, or to `Buffer.from` with three, and only such calls are looked at.
 */
function hookBufferConstructor({ used }: ProbeListener): Undo[] {
  return (['alloc', 'from'] as const).map((name) => {
    const count = name === 'alloc' ? 1 : 3;
    const underneath = Buffer[name];
    let wasConstructor = false;
    function hook(this: unknown, ...args: unknown[]): unknown {
      if (args.length === count && this === Buffer) {
        // Asking for the caller of `Buffer` takes one stack instead of two, but walks all of it if there is none.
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
