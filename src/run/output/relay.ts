import { spawn, spawnSync } from 'node:child_process';
import { closeSync, constants, openSync, unlinkSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { attempt } from '../../runtime/debug.js';

/** How long the pipe may stay open after the command has ended, before a daemon is taken to hold it. */
const LINGER_MILLISECONDS = 100;

/** A pipe from a command to one of this process's own outputs, whose bytes can be read on their way. */
export class Relay {
  /** What to give the command, in `stdio`. */
  readonly writeEnd: number | 'pipe';
  readonly #descriptor: 1 | 2;
  readonly #onBytes: (bytes: Buffer) => void;
  #source: Readable | undefined;
  #failure: unknown;
  #isFinishing = false;

  constructor(folder: string, descriptor: 1 | 2, onBytes: (bytes: Buffer) => void) {
    const pipe = openNamedPipe(join(folder, `output-${descriptor}`));
    this.writeEnd = pipe?.writeEnd ?? 'pipe';
    this.#source = pipe && new Socket({ fd: pipe.readEnd, writable: false });
    this.#descriptor = descriptor;
    this.#onBytes = onBytes;
  }

  get #destination(): NodeJS.WriteStream {
    return this.#descriptor === 1 ? process.stdout : process.stderr;
  }

  /** `stream` is what Node has made for a `'pipe'`. */
  start(stream: Readable | null | undefined): void {
    if (this.writeEnd !== 'pipe') closeSync(this.writeEnd);
    this.#source ??= stream ?? undefined;
    const source = this.#source;
    // When the reader goes away, as `head` does, the command has to find its pipe closed too.
    const fail = (error: unknown): void => {
      this.#failure ??= error;
      source?.destroy();
    };
    this.#destination.on('error', fail).on('drain', () => this.#isFinishing || source?.resume());
    source?.on('error', fail).on('data', (bytes: Buffer) => {
      this.#onBytes(bytes);
      if (!this.#destination.write(bytes) && !this.#isFinishing) source.pause();
    });
  }

  async finish(): Promise<void> {
    const source = this.#source;
    this.#isFinishing = true;
    if (source !== undefined && !source.destroyed) {
      const closed = new Promise((resolve) => source.resume().once('close', resolve));
      // The timer may be due before the pipe has had its turn, on a machine that is busy.
      await Promise.race([
        closed,
        setTimeout(LINGER_MILLISECONDS, undefined, { ref: false }).then(() => setImmediate()),
      ]);
    }
    if (source !== undefined && !source.destroyed) await this.#handOver(source);
    await this.#flush();
    if (this.#failure !== undefined) throw this.#failure;
  }

  /** A process that outlives the command still writes to the pipe, and would die of EPIPE once tswarn has gone. */
  async #handOver(source: Readable): Promise<void> {
    source.pause();
    await this.#flush();
    const [file, ...args] =
      this.writeEnd === 'pipe' ? [process.execPath, '-e', 'process.stdin.pipe(process.stdout)'] : ['cat'];
    const child = spawn(file as string, args, {
      stdio: [source, this.#descriptor, 'ignore'],
      detached: true,
      windowsHide: true,
    });
    child.on('error', () => {}).unref();
    // What had been read already, and was held back by the pause.
    if (source.readableLength > 0) source.read();
    source.destroy();
  }

  #flush(): Promise<unknown> {
    return new Promise((resolve) => this.#destination.write('', resolve));
  }
}

/**
 * A real pipe, where the system has `mkfifo`. Node's own are sockets, which a script cannot open as `/dev/stderr`, and
 * which cannot stand for two descriptors.
 */
function openNamedPipe(path: string): { readEnd: number; writeEnd: number } | undefined {
  if (process.platform === 'win32' || spawnSync('mkfifo', [path], { stdio: 'ignore' }).status !== 0) return undefined;
  return attempt('open a named pipe', () => {
    const readEnd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const writeEnd = openSync(path, constants.O_WRONLY);
    unlinkSync(path);
    return { readEnd, writeEnd };
  });
}
