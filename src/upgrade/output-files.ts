// A command whose output has to be read to the last byte writes it to files, which tswarn follows. On a pipe, Node
// loses the end of its output when it crashes.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { sharesDestination, type Tap } from '../run/output/tap.js';
import { stderrIdentity } from '../run/own-stderr.js';

const BLOCK_BYTES = 2 ** 16;
const PAUSE_MILLISECONDS = 50;

type Reader = (bytes: Buffer) => void;

/** With `isShown`, the output also goes on to this process's own. Where that is one place, `onStderr` gets it all. */
export function tapThroughFiles(folder: string, isShown: boolean, onStdout: Reader, onStderr: Reader): Tap {
  const stderr = new FollowedFile(join(folder, 'stderr.log'), onStderr, isShown ? process.stderr : undefined);
  const stdout =
    isShown && ((isatty(1) && isatty(2)) || sharesDestination())
      ? stderr
      : new FollowedFile(join(folder, 'stdout.log'), onStdout, isShown ? process.stdout : undefined);
  const files = [...new Set([stdout, stderr])];
  const ending = new AbortController();
  let following: Promise<unknown> | undefined;
  return {
    // A runner that finds a terminal there would wait for changes, and never end.
    stdio: [isShown && !isatty(0) ? 'inherit' : 'ignore', stdout.writeEnd, stderr.writeEnd],
    identity: stderrIdentity(stderr.writeEnd),
    attach() {
      following = Promise.allSettled(files.map((file) => file.follow(ending.signal)));
    },
    async finish() {
      ending.abort();
      await following;
      for (const file of files) await file.finish();
    },
  };
}

class FollowedFile {
  readonly writeEnd: number;
  readonly #readEnd: number;
  readonly #block = Buffer.alloc(BLOCK_BYTES);
  #position = 0;

  constructor(
    path: string,
    readonly onBytes: Reader,
    readonly destination: NodeJS.WriteStream | undefined,
  ) {
    this.writeEnd = openSync(path, 'a');
    this.#readEnd = openSync(path, 'r');
    // A reader that goes away, as `head` does, must not cost the verdict.
    if (destination?.listenerCount('error') === 0) destination.on('error', () => {});
  }

  /** It rejects once the signal is aborted. */
  async follow(signal: AbortSignal): Promise<never> {
    for (;;) {
      await setTimeout(PAUSE_MILLISECONDS, undefined, { signal });
      await this.#readOn();
    }
  }

  async finish(): Promise<void> {
    try {
      await this.#readOn();
    } finally {
      closeSync(this.writeEnd);
      closeSync(this.#readEnd);
    }
  }

  async #readOn(): Promise<void> {
    const { size } = fstatSync(this.#readEnd);
    // A script's `> /dev/stderr` empties the file.
    if (size < this.#position) this.#position = 0;
    while (this.#position < size) {
      const bytes = this.#block.subarray(0, readSync(this.#readEnd, this.#block, 0, BLOCK_BYTES, this.#position));
      if (bytes.length === 0) return;
      this.#position += bytes.length;
      this.onBytes(bytes);
      await new Promise((resolve) => this.destination?.write(bytes, resolve) ?? resolve(undefined));
    }
  }
}
