// How tswarn recognises its own files, stack frames and patches.

import { basename, dirname } from 'node:path';
import { shared } from './shared-state.js';

/** A function that calls its argument, which can then find the marker's position in a stack trace. */
export type Marker = (probe: () => void) => void;

/**
 * When tswarn is bundled into an application, its frames cannot be recognized by file name. So the build puts a marker
 * function at the start and the end of each chunk, and any frame between such a pair is tswarn's.
 */
export const markers: [first: Marker, last: Marker][] = [];

/**
 * The `dist` directory of this copy of tswarn. Undefined if it has been bundled into something else, or runs from
 * source.
 */
export const OWN_FOLDER: string | undefined = findOwnFolder();

function findOwnFolder(): string | undefined {
  if (typeof __filename !== 'string') return undefined;
  const isOwn =
    basename(dirname(__filename)) === 'dist' &&
    ['core.js', 'command.js', 'register.js', 'preload.js'].includes(basename(__filename));
  return isOwn && typeof module === 'object' && module.filename === __filename ? dirname(__filename) : undefined;
}

shared.ownPatches ??= new WeakSet();

/** The functions that tswarn has put in place of Node's. */
export const ownPatches: WeakSet<object> = shared.ownPatches;
