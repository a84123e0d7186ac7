import { writeSync } from 'node:fs';
import { errorCode, withRealFs } from './real-fs.js';

/**
 * Writes to stderr at once and in full, so that the text survives `process.exit()`. It never throws:
 * a closed pipe must not be the reason a program dies.
 */
export function writeStderr(text: string): void {
  try {
    // A Windows console garbles raw UTF-8, and its stream does not lag.
    if (process.platform === 'win32' && process.stderr.isTTY) printToStderr(text);
    else withRealFs(() => writeFully(2, text));
  } catch {
    // There is nowhere left to say so, and the exit code does not depend on it.
  }
}

/** Prints as the program does: in turn with its own lines, and without waiting for a slow reader. */
export function printToStderr(text: string): void {
  const { stderr } = process;
  stderr.write(text, 'utf8', (error) => {
    // The event that follows would be an uncaught exception. The console guards itself in the same way.
    if (error && stderr.listenerCount('error') === 0) stderr.once('error', () => {});
  });
}

export function writeFully(descriptor: number, text: string): void {
  let rest = Buffer.from(text);
  while (rest.length > 0) {
    try {
      rest = rest.subarray(writeSync(descriptor, rest));
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      // The pipe is full. Give its reader a moment.
      pause(2);
    }
  }
}

export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
