import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { errorCode } from '../../base/runtime/real-fs.js';
import { exists } from '../../base/runtime/root.js';
import { STDERR_OF_COMMAND, stderrIdentity } from '../own-stderr.js';
import type { Channel, Reader } from './capture.js';
import { openPipeLike, type Pipe } from './pipes.js';

/** How long the pipe may stay open after the command has ended, before a daemon is taken to hold it. */
const LINGER_MILLISECONDS = 100;

type Wishes = Pick<Reader, 'needsAll' | 'isHidden'>;

/** A pipe from a command to one of this process's own outputs. `folder` is the run's. */
export async function openRelay(folder: string, descriptor: 1 | 2, wishes: Wishes): Promise<Channel> {
  return new Relay(await openPipeLike(descriptor, join(folder, `fd${descriptor}`)), descriptor, wishes);
}

class Relay implements Channel {
  readonly writeEnd: number | 'pipe';
  readonly identity: string;
  #source: Readable | undefined;
  #destination: NodeJS.WriteStream | undefined;
  #failure: unknown;
  #isFinishing = false;

  constructor(
    readonly pipe: Pipe | undefined,
    readonly descriptor: 1 | 2,
    readonly wishes: Wishes,
  ) {
    this.writeEnd = pipe?.writeEnd ?? 'pipe';
    this.identity = pipe === undefined ? STDERR_OF_COMMAND : stderrIdentity(pipe.writeEnd);
    this.#destination = wishes.isHidden ? undefined : descriptor === 1 ? process.stdout : process.stderr;
  }

  start(child: ChildProcess | undefined, onBytes: (bytes: Buffer) => void): void {
    this.pipe?.closeWriteEnd();
    const source = this.pipe?.source ?? (child?.stdio?.[this.descriptor] as Readable | undefined);
    this.#source = source;
    this.#destination?.on('error', this.#onError).on('drain', this.#onDrain);
    source?.on('error', this.#onError).on('data', (bytes: Buffer) => {
      onBytes(bytes);
      if (this.#destination?.write(bytes) === false && !this.#isFinishing) source.pause();
    });
  }

  async finish(): Promise<void> {
    const source = this.#source;
    this.#isFinishing = true;
    if (source?.destroyed === false) {
      const closed = new Promise((resolve) => source.resume().once('close', resolve));
      // The timer may be due before the pipe has had its turn, on a machine that is busy.
      await Promise.race([
        closed,
        setTimeout(LINGER_MILLISECONDS, undefined, { ref: false }).then(() => setImmediate()),
      ]);
    }
    if (source?.destroyed === false) await this.#handOver(source);
    await this.#flush();
    this.#destination?.off('drain', this.#onDrain);
    if (this.#failure !== undefined) throw this.#failure;
  }

  readonly #onDrain = (): unknown => this.#isFinishing || this.#source?.resume();

  /** When the user's reader goes away, as `head` does, the command finds its pipe closed too, unless all of it is needed. */
  readonly #onError = (error: unknown): void => {
    const { needsAll } = this.wishes;
    if (!needsAll || errorCode(error) !== 'EPIPE') this.#failure ??= error;
    this.#destination = undefined;
    if (needsAll) this.#source?.resume();
    else this.#source?.destroy();
  };

  /** A process that outlives the command still writes to the pipe, and would die of EPIPE once tswarn has gone. */
  async #handOver(source: Readable): Promise<void> {
    source.pause();
    await this.#flush();
    const [file, ...args] =
      this.pipe !== undefined && exists('/bin/cat')
        ? ['/bin/cat']
        : [process.execPath, '-e', 'process.stdin.pipe(process.stdout)'];
    const child = spawn(file as string, args, {
      stdio: [source, this.#destination === undefined ? 'ignore' : this.descriptor, 'ignore'],
      detached: true,
      windowsHide: true,
    });
    child.on('error', () => {}).unref();
    // What had been read already, and was held back by the pause.
    if (source.readableLength > 0) source.read();
    source.destroy();
  }

  #flush(): Promise<unknown> {
    return new Promise((resolve) => this.#destination?.write('', resolve) ?? resolve(undefined));
  }
}
