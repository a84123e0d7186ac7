import { writeSync } from 'node:fs';
import { errorCode, withRealFs } from './stubs.js';

/**
 * Writes to stderr synchronously, so that the text is not lost on `process.exit()`. It never throws, so a closed pipe
 * cannot crash the program.
 */
export function writeStderr(text: string): void {
  try {
    // A Windows console garbles raw UTF-8 bytes, so use the stream, which is synchronous there.
    if (process.platform === 'win32' && process.stderr.isTTY) printToStderr(text);
    else withRealFs(() => writeFully(2, text));
  } catch {
    // There is nowhere to report this error, and it does not affect the exit code.
  }
}

/** Writes through `process.stderr`, so that the text stays in order with the program's output, and does not block. */
export function printToStderr(text: string): void {
  const { stderr } = process;
  stderr.write(text, 'utf8', (error) => {
    // A failed write emits `'error'`, which would be an uncaught exception. Node's console prevents that in the same
    // way.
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
