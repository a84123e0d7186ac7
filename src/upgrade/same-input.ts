// A command that runs several times has to read the same stdin each time, so that is saved to a file first.

import { once } from 'node:events';
import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../base/runtime/debug.js';
import { streamStats } from '../base/runtime/stream-stats.js';
import { reasonOf } from '../base/text/usage-error.js';

/** CI may leave stdin open for ever, so tswarn stops waiting once it has been quiet for this long. */
const QUIET_MILLISECONDS = 2000;
const MAX_PIPED_BYTES = 2 ** 28;

export interface SavedInput {
  /** Absent for a terminal or a device, where every run reads nothing. */
  readonly file?: string;
  /** Returns why the runs did not get all of stdin, if that is known by now. */
  doubt(): string | undefined;
}

export const NO_INPUT: SavedInput = { doubt: () => undefined };

export async function saveInput(folder: string): Promise<SavedInput> {
  const stats = streamStats(0);
  if (stats === undefined || stats.isCharacterDevice()) return NO_INPUT;

  const { stdin } = process;
  const file = join(folder, 'stdin');
  const descriptor = openSync(file, 'w');
  const waiting = new AbortController();
  const timer = stats.isFile() ? undefined : setTimeout(() => waiting.abort(), QUIET_MILLISECONDS);
  let [bytes, cause] = [0, ''];
  const giveUp = (reason: string): void => {
    cause ||= reason;
    stdin.destroy();
    waiting.abort();
  };

  stdin.on('error', (error) => giveUp(`could not be read: ${reasonOf(error)}`));
  stdin.on('data', (chunk: Buffer) => {
    bytes += chunk.length;
    if (waiting.signal.aborted) return giveUp('went on after the first run had started');
    if (!stats.isFile() && bytes > MAX_PIPED_BYTES) return giveUp('is a pipe of over 256 MB');
    if (attempt('save stdin', () => writeSync(descriptor, chunk)) !== chunk.length) return giveUp('could not be saved');
    timer?.refresh();
  });
  await once(stdin, 'end', { signal: waiting.signal }).catch(() => {});
  clearTimeout(timer);
  closeSync(descriptor);
  // Keep listening for late input, without keeping the process alive.
  stdin.unref?.();
  return {
    file,
    doubt: () =>
      cause ? `Its stdin ${cause}, so the runs have not had all of it. Give it a file, as in "< in.txt".` : undefined,
  };
}
