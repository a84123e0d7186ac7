// The globals that tswarn uses, as they were when its bundle loaded. A test may replace any of them later, as with
// `globalThis.process = { ...process, platform: 'win32' }`. The build points every use of these names to this file.

const realm = globalThis;
const RealObject = realm.Object;

// The compiler lets no module declare these two names.
export { RealObject as Object, realm as globalThis };

// biome-ignore-start lint/suspicious/noShadowRestrictedNames: standing in for them is the point
export const { Array, ArrayBuffer, Atomics, Boolean, Buffer, Date, Error, EventTarget, Function, Int32Array } = realm;
export const { JSON, Map, Math, Number, Promise, Proxy, Reflect, RegExp, Set, SharedArrayBuffer } = realm;
export const { String, Symbol, TypeError, URL, WeakMap, WeakRef, WeakSet } = realm;
export const { decodeURI, decodeURIComponent, encodeURIComponent } = realm;
// biome-ignore-end lint/suspicious/noShadowRestrictedNames: see above

/** The real one, even if a copy was in its place by then. A copy lacks the tag, which is not enumerable. */
export const process: NodeJS.Process = RealObject.hasOwn(RealObject(realm.process), Symbol.toStringTag)
  ? realm.process
  : require('node:process');
