import { type BigIntStats, fstatSync } from 'node:fs';
import { attempt } from './debug.js';

/** What one of the three streams is. Undefined if it is closed, or if the system will not say, as under Wine for a Unix file. */
export function streamStats(descriptor: number): BigIntStats | undefined {
  // A plain `fstat` of a pipe leaves a shared buffer in a state that makes Node's loader stop following links.
  return attempt(`look at descriptor ${descriptor}`, () => fstatSync(descriptor, { bigint: true }));
}

export function isSameFile(one: BigIntStats | undefined, other: BigIntStats | undefined): boolean {
  return one !== undefined && one.dev === other?.dev && one.ino === other.ino;
}
