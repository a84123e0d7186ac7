/** The functions that this bundle has put in place of Node's. */
export const ownPatches = new WeakSet<object>();
