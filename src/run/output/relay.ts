import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, unlinkSync } from 'node:fs';
import { connect, createServer, Socket } from 'node:net';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { debug } from '../../base/runtime/debug.js';
import { exists } from '../../base/runtime/root.js';
import { streamStats } from '../../base/runtime/stream-stats.js';
import { errorCode } from '../../base/runtime/stubs.js';
import { reasonOf } from '../../base/text/usage-error.js';
import { STDERR_OF_COMMAND, stderrIdentity } from '../own-stderr.js';
import type { Channel, Reader } from './capture.js';

/** If the pipe is still open this long after the command has ended, a background process is assumed to hold it. */
const LINGER_MILLISECONDS = 100;

type RelayOptions = Pick<Reader, 'needsAll' | 'isHidden'>;

/** Opens a pipe from a command to this process's stdout or stderr. `folder` is the run's directory. */
export async function openRelay(folder: string, descriptor: 1 | 2, options: RelayOptions): Promise<Channel> {
  return new Relay(await openPipeLike(descriptor, join(folder, `fd${descriptor}`)), descriptor, options);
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
    readonly options: RelayOptions,
  ) {
    this.writeEnd = pipe?.writeEnd ?? 'pipe';
    this.identity = pipe === undefined ? STDERR_OF_COMMAND : stderrIdentity(pipe.writeEnd);
    this.#destination = options.isHidden ? undefined : descriptor === 1 ? process.stdout : process.stderr;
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
      // On a busy machine the timer can fire before the pipe is polled, so wait one more turn of the event loop.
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

  /** If the reader goes away, as `head` does, close the command's pipe too, unless tswarn needs all of its output. */
  readonly #onError = (error: unknown): void => {
    const { needsAll } = this.options;
    if (!needsAll || errorCode(error) !== 'EPIPE') this.#failure ??= error;
    this.#destination = undefined;
    if (needsAll) this.#source?.resume();
    else this.#source?.destroy();
  };

  /**
   * Hands the pipe to a detached `cat`, because a process that outlives the command would get EPIPE once tswarn exits.
   */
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
    // Flush what was buffered while the stream was paused.
    if (source.readableLength > 0) source.read();
    source.destroy();
  }

  #flush(): Promise<unknown> {
    return new Promise((resolve) => this.#destination?.write('', resolve) ?? resolve(undefined));
  }
}

// There are two kinds of pipe. A shell's pipe holds 64 kB, and a script can open it as `/dev/stderr`. Node's is a
// socket, which cannot be opened that way, but buffers over twice as much of what a program writes just before it
// exits.

/** The system truncates longer socket paths. */
const MAX_SOCKET_PATH_BYTES = 100;

export interface Pipe {
  readonly source: Socket;
  readonly writeEnd: number;
  closeWriteEnd(): void;
}

/**
 * Opens the same kind of pipe as the descriptor, or else the other kind. Returns undefined if neither works, as on
 * Windows.
 */
async function openPipeLike(descriptor: 1 | 2, path: string): Promise<Pipe | undefined> {
  if (process.platform === 'win32') return undefined;
  const isSocket = streamStats(descriptor)?.isSocket();
  for (const open of isSocket ? [openSockets, openNamedPipe] : [openNamedPipe, openSockets]) {
    try {
      return await open(path);
    } catch (error) {
      debug(`could not make a pipe: ${reasonOf(error)}`);
    }
  }
  return undefined;
}

async function openNamedPipe(path: string): Promise<Pipe> {
  spawnSync('mkfifo', [path], { stdio: 'ignore' });
  const readEnd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const writeEnd = openSync(path, constants.O_WRONLY);
  unlinkSync(path);
  return { source: new Socket({ fd: readEnd, writable: false }), writeEnd, closeWriteEnd: () => closeSync(writeEnd) };
}

async function openSockets(path: string): Promise<Pipe> {
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES) throw new Error(`${path} is too long for a socket`);
  const server = createServer().listen(path);
  try {
    await once(server, 'listening');
    const client = connect(path);
    const [[source]] = await Promise.all([once(server, 'connection'), once(client, 'connect')]);
    return { source, writeEnd: Reflect.get(client, '_handle').fd, closeWriteEnd: () => client.destroy() };
  } finally {
    server.close();
  }
}
