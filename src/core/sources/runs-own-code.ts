import { inspect, types } from 'node:util';

const CONVERTERS = ['toString', 'toJSON', 'valueOf', Symbol.toPrimitive, Symbol.toStringTag, inspect.custom];
/** The depth to which the console inspects an object. */
const MAX_DEPTH = 3;
const MAX_KEYS = 100;

/**
 * Whether formatting a value may run user code, such as a getter or `toString`, which must not run twice for one
 * console call.
 */
export function runsOwnCode(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH || types.isAnyArrayBuffer(value)) return false;
  if (types.isArrayBufferView(value)) return false;
  for (let object = value; object !== null; object = Object.getPrototypeOf(object)) {
    if (types.isProxy(object) || CONVERTERS.some((key) => isCode(Object.getOwnPropertyDescriptor(object, key))))
      return true;
  }
  return Object.keys(value)
    .slice(0, MAX_KEYS)
    .some((key) => {
      const descriptor = Object.getOwnPropertyDescriptor(value, key);
      return descriptor?.get !== undefined || runsOwnCode(descriptor?.value, depth + 1);
    });
}

function isCode(descriptor: PropertyDescriptor | undefined): boolean {
  const method: unknown = descriptor?.get ?? descriptor?.value;
  return typeof method === 'function' && !Function.prototype.toString.call(method).includes('[native code]');
}
