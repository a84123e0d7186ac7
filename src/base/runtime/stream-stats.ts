import { type BigIntStats, fstatSync } from 'node:fs';
import { attempt } from './debug.js';

/** Returns the stats of stdin, stdout or stderr. Undefined if it is closed, or `fstat` fails, as it can under Wine. */
export function streamStats(descriptor: number): BigIntStats | undefined {
  // Use `bigint`, because a plain `fstat` of a pipe leaves values in a shared buffer that stop Node's loader from
  // resolving symlinks.
  return attempt(`look at descriptor ${descriptor}`, () => fstatSync(descriptor, { bigint: true }));
}

export function isSameFile(one: BigIntStats | undefined, other: BigIntStats | undefined): boolean {
  return one !== undefined && one.dev === other?.dev && one.ino === other.ino;
}
