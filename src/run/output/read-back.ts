import { closeSync, fstatSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';
import { attempt } from '../../base/runtime/debug.js';
import { streamStats } from '../../base/runtime/stream-stats.js';
import { stderrIdentity } from '../own-stderr.js';
import type { Channel } from './capture.js';

const BLOCK_BYTES = 2 ** 16;
/** A full disk, a quota and `ulimit -f` all end a file at a multiple of this. */
const SECTOR_BYTES = 512;

/** Leaves a file to the command, and reads it afterwards. Undefined for anything else, and outside Linux. */
export function readBack(descriptor: 1 | 2): Channel | undefined {
  const file = streamStats(descriptor)?.isFile()
    ? attempt('open the output a second time', () => openSync(`/proc/self/fd/${descriptor}`, 'a+'))
    : undefined;
  if (file === undefined) return undefined;
  const start = fstatSync(file).size;
  let onBytes: (bytes: Buffer) => void;
  return {
    writeEnd: 'inherit',
    identity: stderrIdentity(descriptor),
    start(_, listener) {
      onBytes = listener;
    },
    async finish() {
      const { size } = fstatSync(file);
      const block = Buffer.alloc(BLOCK_BYTES);
      try {
        // A script's `> /dev/stderr` empties the file.
        for (let position = size < start ? 0 : start; position < size; position += BLOCK_BYTES) {
          onBytes(block.subarray(0, readSync(file, block, 0, BLOCK_BYTES, position)));
        }
        if (size % SECTOR_BYTES === 0) checkForRoom(file, size);
      } finally {
        closeSync(file);
      }
    },
  };
}

/** Throws if the file takes no more. A Node that could not print a warning says nothing of that. */
function checkForRoom(file: number, size: number): void {
  writeSync(file, '\n');
  if (fstatSync(file).size === size + 1) ftruncateSync(file, size);
}
