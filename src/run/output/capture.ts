// Captures a command's output, while giving it the same kind of streams that it would have without tswarn.

import type { ChildProcess, IOType, StdioOptions } from 'node:child_process';
import { closeSync, fstatSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { isatty } from 'node:tty';
import { attempt } from '../../base/runtime/debug.js';
import { isSameFile, streamStats } from '../../base/runtime/stream-stats.js';
import { withoutColour } from '../../base/text/colour.js';
import { stderrIdentity } from '../own-stderr.js';
import { openRelay } from './relay.js';

/** `both` is for stdout and stderr in one stream, where their lines cannot be told apart. */
export type StreamName = 'stdout' | 'stderr' | 'both';

export interface Reader {
  onLine(line: string, stream: StreamName): void;
  /** Gets the end of a line that has no line break yet, each time that more of it is printed. */
  onUnfinishedLine?(text: string): void;
  /**
   * Whether the reader needs all of both streams. The command then gets pipes in place of a terminal, which cannot be
   * read, or of a file, which a script's `> /dev/stderr` would truncate.
   */
  readonly needsAll?: boolean;
  /** Whether the output is for this reader alone, and does not go on to the user. */
  readonly isHidden?: boolean;
  /** A file for the command to read, in place of this process's stdin. */
  readonly input?: string | undefined;
}

export interface Capture {
  readonly stdio: StdioOptions;
  /** An identity for each of the command's output streams, stderr first. See `stderrIdentity`. */
  readonly identities: readonly string[];
  /** Call it once the command has been started, or has failed to. */
  attach(child: ChildProcess | undefined): void;
  /** Call it once the command has ended. It resolves when all has been read, and rejects if some was lost. */
  finish(): Promise<void>;
}

/** Connects one of a command's outputs to one of this process's, and lets tswarn read the bytes. */
export interface Channel {
  /** What to give the command, in `stdio`. */
  readonly writeEnd: IOType | number;
  readonly identity: string;
  start(child: ChildProcess | undefined, onBytes: (bytes: Buffer) => void): void;
  /** It resolves when all has been read, and rejects if some was lost. */
  finish(): Promise<void>;
}

/**
 * Returns undefined if stderr is a terminal and the reader does not need everything. `folder` is the run's directory.
 */
export async function captureOutput(folder: string, reader: Reader): Promise<Capture | undefined> {
  const { onLine, onUnfinishedLine, needsAll = false, isHidden = false, input } = reader;
  if (isatty(2) && !needsAll) return undefined;
  const open = async (descriptor: 1 | 2): Promise<Channel> =>
    (needsAll ? undefined : readBack(descriptor)) ?? openRelay(folder, descriptor, { needsAll, isHidden });

  const stderr = await open(2);
  // If both streams go to one place, use one pipe, or lines could be reordered. Node's `'pipe'` cannot be shared.
  const isShared = !isHidden && stderr.writeEnd !== 'pipe' && sharesDestination();
  const stdout = isShared || !needsAll ? undefined : await open(1);
  const streams = [
    { channel: stderr, lines: new LineReader((line) => onLine(line, isShared ? 'both' : 'stderr'), onUnfinishedLine) },
    ...(stdout ? [{ channel: stdout, lines: new LineReader((line) => onLine(line, 'stdout'), onUnfinishedLine) }] : []),
  ];
  // A runner that finds a terminal on stdin would wait for changes, and never end.
  const stdin = input ? openSync(input, 'r') : isHidden || (needsAll && isatty(0)) ? 'ignore' : 'inherit';
  return {
    stdio: [stdin, (isShared ? stderr : stdout)?.writeEnd ?? 'inherit', stderr.writeEnd],
    identities: streams.map(({ channel }) => channel.identity),
    attach(child) {
      if (typeof stdin === 'number') closeSync(stdin);
      for (const { channel, lines } of streams) channel.start(child, (bytes) => lines.push(bytes));
    },
    async finish() {
      const endings = await Promise.allSettled(streams.map(({ channel }) => channel.finish()));
      for (const { lines } of streams) lines.end();
      for (const ending of endings) if (ending.status === 'rejected') throw ending.reason;
    },
  };
}

/** Whether this process's stdout and stderr are one terminal, pipe or file. */
function sharesDestination(): boolean {
  const error = streamStats(2);
  // The order does not matter for a device such as /dev/null.
  return (isatty(2) || !error?.isCharacterDevice()) && isSameFile(error, streamStats(1));
}

/** Only the end of a longer line is kept, because that is where a warning lands after output without a line break. */
const MAX_LINE_LENGTH = 2 ** 16;
/** How much of an unfinished line is passed on again with each new chunk, for a text that is split between chunks. */
const UNFINISHED_OVERLAP = 2048;

/** Turns a command's output into lines without colour codes, in bounded memory. */
export class LineReader {
  readonly #decoder = new StringDecoder();
  #rest = '';

  constructor(
    readonly onLine: (line: string) => void,
    readonly onUnfinishedLine: Reader['onUnfinishedLine'],
  ) {}

  push(bytes: Buffer): void {
    const lines = (this.#rest + this.#decoder.write(bytes)).split('\n');
    this.#rest = (lines.pop() as string).slice(-MAX_LINE_LENGTH);
    for (const line of lines) this.#emit(line);
    this.onUnfinishedLine?.(withoutColour(this.#rest.slice(-bytes.length - UNFINISHED_OVERLAP)));
  }

  end(): void {
    if (this.#rest !== '') this.#emit(this.#rest);
    this.#rest = '';
  }

  #emit(line: string): void {
    const plain = withoutColour(line);
    this.onLine(plain.endsWith('\r') ? plain.slice(0, -1) : plain);
  }
}

const BLOCK_BYTES = 2 ** 16;
/** A full disk, a quota and `ulimit -f` all end a file at a multiple of this. */
const SECTOR_BYTES = 512;

/**
 * Lets the command write directly to a file, which is read afterwards. Returns undefined for other streams, and outside
 * Linux.
 */
function readBack(descriptor: 1 | 2): Channel | undefined {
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

/** Throws if the file cannot grow. Node would have dropped its warnings silently. */
function checkForRoom(file: number, size: number): void {
  writeSync(file, '\n');
  if (fstatSync(file).size === size + 1) ftruncateSync(file, size);
}
