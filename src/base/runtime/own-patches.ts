import { shared } from './shared-state.js';

shared.ownPatches ??= new WeakSet();

/** The functions that tswarn has put in place of Node's. */
export const ownPatches: WeakSet<object> = shared.ownPatches;
