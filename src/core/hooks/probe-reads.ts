// The probes on properties that a program reads rather than calls.
import { inspect } from 'node:util';
import type { ProbeListener } from '../../base/deprecations/probe.js';
import { callSites } from '../../base/runtime/call-sites.js';
import { notePatch, patch, type Undo } from './patch.js';

/** Hooks a getter that `prototype` has or inherits, or else the field of that name which its constructor sets. */
export function hookRead(prototype: object | undefined, key: string, listener: ProbeListener): Undo[] {
  if (prototype === undefined) return [];
  let owner: object | null = prototype;
  while (owner !== null && !Object.hasOwn(owner, key)) owner = Object.getPrototypeOf(owner);
  if (owner === null) return hookField(prototype, key, listener);

  const before = Object.getOwnPropertyDescriptor(owner, key) as PropertyDescriptor;
  if (before.get === undefined) return [];
  // Node has locked some getters, which a subclass can still shadow.
  const holder = before.configurable ? owner : prototype;
  function get(this: unknown): unknown {
    listener.read(get, callSites(get, 1), key, [key]);
    return before.get?.call(this);
  }
  notePatch(key, Reflect.defineProperty(holder, key, { ...before, configurable: true, get }));
  return [() => (holder === owner ? Reflect.defineProperty(holder, key, before) : Reflect.deleteProperty(holder, key))];
}

/** Each instance gets a getter in place of the field. It is still an own key, and is inspected as a plain value. */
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
