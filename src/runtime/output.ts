import { writeSync } from 'node:fs';

/**
 * Writes to stderr at once and in full, so that the text survives `process.exit()`. It never throws:
 * a closed pipe must not be the reason a program dies.
 */
export function writeStderr(text: string): void {
  let rest = Buffer.from(text);
  while (rest.length > 0) {
    try {
      rest = rest.subarray(writeSync(2, rest));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
      // The pipe is full. Give its reader a moment.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}
