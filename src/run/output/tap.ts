// Reads what a command writes, and leaves the writing as it would have been.

import type { ChildProcess, StdioOptions } from 'node:child_process';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { isatty } from 'node:tty';
import { attempt } from '../../runtime/debug.js';
import { STDERR_OF_COMMAND, stderrIdentity } from '../own-stderr.js';
import { Relay } from './relay.js';

export interface Tap {
  readonly stdio: StdioOptions;
  /** What tells the command's stderr from any other. */
  readonly identity: string;
  /** Call it once the command has been started, or has failed to. */
  attach(child: ChildProcess | undefined): void;
  /** Call it once the command has ended. It resolves when all has been read, and rejects if some could not be. */
  finish(): Promise<void>;
}

const BLOCK_BYTES = 2 ** 16;

/** Undefined if stderr is a terminal, which has to stay one. `folder` is the run's. */
export function tapStderr(folder: string, onBytes: (bytes: Buffer) => void): Tap | undefined {
  if (isatty(2)) return undefined;
  return tapFile(onBytes) ?? tapThroughPipe(folder, onBytes);
}

/** A file is read back afterwards. Through a pipe, Node would lose the end of its output at `process.exit()`. */
function tapFile(onBytes: (bytes: Buffer) => void): Tap | undefined {
  // Only Linux can open it a second time.
  const descriptor = fstatSync(2, { bigint: true }).isFile()
    ? attempt('read back stderr', () => openSync('/proc/self/fd/2', 'r'))
    : undefined;
  if (descriptor === undefined) return undefined;
  const start = fstatSync(descriptor).size;
  return {
    stdio: 'inherit',
    identity: stderrIdentity(),
    attach() {},
    async finish() {
      const { size } = fstatSync(descriptor);
      const block = Buffer.alloc(BLOCK_BYTES);
      // A script's `> /dev/stderr` empties the file.
      for (let position = size < start ? 0 : start; position < size; position += BLOCK_BYTES) {
        onBytes(block.subarray(0, readSync(descriptor, block, 0, BLOCK_BYTES, position)));
      }
      closeSync(descriptor);
    },
  };
}

/** Where stdout goes to the same place, it takes the same pipe, since two pipes would change the order of the lines. */
function tapThroughPipe(folder: string, onBytes: (bytes: Buffer) => void): Tap {
  const relay = new Relay(folder, 2, onBytes);
  const isShared = relay.writeEnd !== 'pipe' && sharesDestination();
  return {
    stdio: ['inherit', isShared ? relay.writeEnd : 'inherit', relay.writeEnd],
    identity: relay.writeEnd === 'pipe' ? STDERR_OF_COMMAND : stderrIdentity(relay.writeEnd),
    attach: (child) => relay.start(child?.stderr),
    finish: () => relay.finish(),
  };
}

/** Whether this process's stdout and stderr are one pipe or one file. */
export function sharesDestination(): boolean {
  const [out, error] = [fstatSync(1, { bigint: true }), fstatSync(2, { bigint: true })];
  // Order means nothing to /dev/null.
  return !error.isCharacterDevice() && out.dev === error.dev && out.ino === error.ino;
}
