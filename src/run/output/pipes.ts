// The two kinds of pipe. A shell's holds 64 kB, and a script can open it as `/dev/stderr`. Node's own is a socket, which
// cannot be opened so, and holds more than twice as much of what a program writes just before it exits.

import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, unlinkSync } from 'node:fs';
import { connect, createServer, Socket } from 'node:net';
import { debug } from '../../base/runtime/debug.js';
import { streamStats } from '../../base/runtime/stream-stats.js';
import { reasonOf } from '../../base/text/refusal.js';

/** The system cuts a longer path of a socket short. */
const MAX_SOCKET_PATH_BYTES = 100;

export interface Pipe {
  readonly source: Socket;
  readonly writeEnd: number;
  closeWriteEnd(): void;
}

/** A pipe of the kind that a descriptor is, or else of the other. Undefined where neither can be had, as on Windows. */
export async function openPipeLike(descriptor: 1 | 2, path: string): Promise<Pipe | undefined> {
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
