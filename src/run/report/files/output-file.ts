// Writes and removes the files whose paths the user chooses. Each function first checks that tswarn wrote what is there.

import {
  chmodSync,
  closeSync,
  constants,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { attempt } from '../../../base/runtime/debug.js';
import { isRunning } from '../../../base/runtime/host.js';
import { pause, writeFully } from '../../../base/runtime/output.js';
import { exists } from '../../../base/runtime/root.js';
import { isSameFile, streamStats } from '../../../base/runtime/stream-stats.js';
import { errorCode } from '../../../base/runtime/stubs.js';
import { isUsageError, reasonOf, usageError } from '../../../base/text/usage-error.js';

/** A kind of file that tswarn writes. */
export interface OutputKind {
  /** As messages call it, such as `report`. */
  readonly noun: string;
  /** Throws a usage error unless the existing file, which is not empty, may be replaced by one of this kind. */
  checkContent(path: string): void;
}

const RENAME_TRIES = 10;
const WAIT_FOR_READER_MILLISECONDS = 10_000;

/** Throws a usage error if writing to this path would destroy something. It changes nothing. */
export function checkOutput(path: string, kind: OutputKind): void {
  const stats = statsOf(path);
  if (stats === undefined || isStream(stats) || openDescriptorOf(path) !== undefined) return;
  if (!stats.isFile()) {
    const problem = stats.isDirectory() ? 'It is a directory.' : 'It is not a regular file.';
    throw usageError(`cannot write the ${kind.noun} ${path}`, problem, 'Give the name of a file.');
  }
  if (stats.size > 0) kind.checkContent(path);
}

/** Writes a temporary file and renames it, so that neither a reader nor a crash meets a half-written file. */
export function writeOutput(path: string, text: string, kind: OutputKind): void {
  try {
    checkOutput(path, kind);
    const [descriptor, stats] = [openDescriptorOf(path), statsOf(path)];
    // A rename would put a regular file in place of a named pipe, or of the log that stdout goes to.
    if (descriptor !== undefined) writeFully(descriptor, text);
    else if (stats !== undefined && isStream(stats)) writeToStream(path, text);
    else replaceFile(linkTargetOf(path), text);
  } catch (error) {
    if (isUsageError(error)) throw error;
    const fix = 'Choose a file that this process may write.';
    throw usageError(`cannot write the ${kind.noun} ${path}`, reasonOf(error), fix);
  }
}

/** Removes an earlier output, so that it cannot be taken for the result of this run. A link stays, and is left empty. */
export function removeOutput(path: string, kind: OutputKind): void {
  checkOutput(path, kind);
  attempt(`remove ${path}`, () => {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size === 0 || openDescriptorOf(path) !== undefined) return;
    if (lstatSync(path).isSymbolicLink()) truncateSync(path);
    else rmSync(path);
  });
}

/** Undefined if the path cannot be examined. Writing then fails too, or creates a new file. */
function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function isStream(stats: Stats): boolean {
  return stats.isFIFO() || stats.isCharacterDevice();
}

/** Follows symbolic links, also to a file that does not exist yet. Throws on a loop. */
function linkTargetOf(path: string): string {
  try {
    return realpathSync(path);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? linkTargetOf(resolve(realpathSync(dirname(path)), readlinkSync(path))) : path;
  }
}

function replaceFile(target: string, text: string): void {
  const prefix = `.${basename(target)}.tswarn-`;
  const temporary = join(dirname(target), `${prefix}${process.pid}.tmp`);
  mkdirSync(dirname(target), { recursive: true });
  removeLeftovers(dirname(target), prefix);
  try {
    writeFileSync(temporary, text, { flag: 'wx' });
    if (exists(target)) chmodSync(temporary, statSync(target).mode);
    renameWithRetries(temporary, target);
  } catch (error) {
    attempt(`remove ${temporary}`, () => rmSync(temporary));
    throw error;
  }
}

/** Removes the temporary files of writers that were killed before their rename. */
function removeLeftovers(folder: string, prefix: string): void {
  for (const name of attempt('look for leftovers', () => readdirSync(folder)) ?? []) {
    const pid = name.startsWith(prefix) ? Number(/^(\d+)\.tmp$/.exec(name.slice(prefix.length))?.[1]) : 0;
    if (pid === process.pid || (pid > 0 && !isRunning(pid)))
      attempt(`remove ${name}`, () => rmSync(join(folder, name)));
  }
}

/** A blocking `open` of a named pipe would wait for ever if no reader comes. */
function writeToStream(path: string, text: string): void {
  for (let waited = 0; ; waited += 20) {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
      writeFully(descriptor, text);
      return;
    } catch (error) {
      if (errorCode(error) !== 'ENXIO') throw error;
      if (waited >= WAIT_FOR_READER_MILLISECONDS) throw new Error('No process has opened this pipe for reading.');
      pause(20);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }
}

/** Returns the open descriptor that a path refers to, such as `/dev/fd/3` or the file that stdout is redirected to. */
function openDescriptorOf(path: string): number | undefined {
  const numbered = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (numbered !== undefined) return Number(numbered);
  const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
  if (stats === undefined || stats.ino === 0n) return undefined;
  return [1, 2].find((descriptor) => isSameFile(stats, streamStats(descriptor)));
}

/** Retries on Windows, where a rename fails while an editor or a virus scanner has the target open. */
function renameWithRetries(from: string, to: string): void {
  for (let tries = 1; ; tries++) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      const isBusy = process.platform === 'win32' && ['EPERM', 'EACCES', 'EBUSY'].includes(errorCode(error) ?? '');
      if (!isBusy || tries === RENAME_TRIES) throw error;
      pause(20 * tries);
    }
  }
}
