/** Whether a value is an object of named fields, from any realm: not an array, a promise or a `RegExp`. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}
