// Reads what a command writes, and gives it streams of the kind that it would have had without tswarn.

import type { ChildProcess, IOType, StdioOptions } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { isatty } from 'node:tty';
import { isSameFile, streamStats } from '../../base/runtime/stream-stats.js';
import { LineReader } from './lines.js';
import { readBack } from './read-back.js';
import { openRelay } from './relay.js';

/** `both` is for stdout and stderr in one stream, where their lines cannot be told apart. */
export type StreamName = 'stdout' | 'stderr' | 'both';

export interface Reader {
  onLine(line: string, stream: StreamName): void;
  /**
   * Whether it needs all of both streams. Then the command gets pipes in place of a terminal, which cannot be read, and
   * of a file, which a script's `> /dev/stderr` empties.
   */
  readonly needsAll?: boolean;
  /** Whether the output is for this reader alone, and does not go on to the user. */
  readonly isHidden?: boolean;
  /** A file for the command to read, in place of this process's stdin. */
  readonly input?: string | undefined;
}

export interface Capture {
  readonly stdio: StdioOptions;
  /** What tells each of the command's streams from any other, with stderr first. */
  readonly identities: readonly string[];
  /** Call it once the command has been started, or has failed to. */
  attach(child: ChildProcess | undefined): void;
  /** Call it once the command has ended. It resolves when all has been read, and rejects if some was lost. */
  finish(): Promise<void>;
}

/** The way from a command to one of this process's own outputs, on which its bytes can be read. */
export interface Channel {
  /** What to give the command, in `stdio`. */
  readonly writeEnd: IOType | number;
  readonly identity: string;
  start(child: ChildProcess | undefined, onBytes: (bytes: Buffer) => void): void;
  /** It resolves when all has been read, and rejects if some was lost. */
  finish(): Promise<void>;
}

/** Undefined if stderr is a terminal that may stay one. `folder` is the run's. */
export async function captureOutput(folder: string, reader: Reader): Promise<Capture | undefined> {
  const { onLine, needsAll = false, isHidden = false, input } = reader;
  if (isatty(2) && !needsAll) return undefined;
  const open = async (descriptor: 1 | 2): Promise<Channel> =>
    (needsAll ? undefined : readBack(descriptor)) ?? openRelay(folder, descriptor, { needsAll, isHidden });

  const stderr = await open(2);
  // Two pipes to one place would change the order of the lines. Node's own `'pipe'` cannot be given twice.
  const isShared = !isHidden && stderr.writeEnd !== 'pipe' && sharesDestination();
  const stdout = isShared || !needsAll ? undefined : await open(1);
  const streams = [
    { channel: stderr, lines: new LineReader((line) => onLine(line, isShared ? 'both' : 'stderr')) },
    ...(stdout ? [{ channel: stdout, lines: new LineReader((line) => onLine(line, 'stdout')) }] : []),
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
  // Order means nothing to /dev/null.
  return (isatty(2) || !error?.isCharacterDevice()) && isSameFile(error, streamStats(1));
}
