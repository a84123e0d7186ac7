// Saves the globals that tswarn uses when its bundle loads, because a test may replace them later, as in
// `globalThis.process = { ...process, platform: 'win32' }`. The build rewrites every use of these names to an import of
// this file.

// This uses `global`, because the build would rewrite `globalThis` to an import of this same file.
const realm = global;
const RealObject = realm.Object;

// These names cannot be declared as constants here, so they are exported as aliases.
export { RealObject as Object, realm as global, realm as globalThis };

// biome-ignore-start lint/suspicious/noShadowRestrictedNames: standing in for them is the point
export const { Array, ArrayBuffer, Atomics, Boolean, Buffer, Date, Error, EventTarget, Function, Int32Array } = realm;
export const { JSON, Map, Math, Number, Promise, Proxy, Reflect, RegExp, Set, SharedArrayBuffer } = realm;
export const { String, Symbol, TypeError, URL, WeakMap, WeakRef, WeakSet } = realm;
export const { decodeURI, decodeURIComponent, encodeURIComponent } = realm;
// biome-ignore-end lint/suspicious/noShadowRestrictedNames: see above

/** The real `process`, even if the global has been replaced by a copy, which lacks the non-enumerable `toStringTag`. */
export const process: NodeJS.Process = RealObject.hasOwn(RealObject(realm.process), Symbol.toStringTag)
  ? realm.process
  : require('node:process');
