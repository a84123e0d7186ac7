import { types } from 'node:util';
import { Warning } from './classes.js';

/** An emitted error's own field of one of these names is kept, although `Warning` has a getter for it. */
const MAY_BE_OWN: readonly PropertyKey[] = ['caller', 'via'];

/** True for errors from any realm. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

/** A field of an emitted error as text. Anything can be emitted, so its getter may throw. */
export function readField(error: Error, key: string): string | undefined {
  try {
    const value: unknown = Reflect.get(error, key);
    return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
  } catch {
    return undefined;
  }
}

/** Copies the emitted error's extra fields to its `Warning`, without running their getters. */
export function copyFields(from: Error, to: Warning): void {
  for (const key of Reflect.ownKeys(from)) {
    const descriptor = Object.getOwnPropertyDescriptor(from, key);
    if (descriptor === undefined || key === 'stack' || (key in Warning.prototype && !MAY_BE_OWN.includes(key)))
      continue;
    if (descriptor.get) descriptor.get = descriptor.get.bind(from);
    Object.defineProperty(to, key, { ...descriptor, configurable: true });
  }
}
