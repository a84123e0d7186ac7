import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '../../../base/runtime/debug.js';
import { isRunning } from '../../../base/runtime/is-running.js';
import { pause, writeFully } from '../../../base/runtime/output.js';
import { errorCode } from '../../../base/runtime/real-fs.js';
import { exists } from '../../../base/runtime/root.js';
import { isSameFile, streamStats } from '../../../base/runtime/stream-stats.js';
import { escapeRegExp } from '../../../base/text/escape-regexp.js';
import { reasonOf, refusal } from '../../../base/text/refusal.js';

const RENAME_TRIES = 10;

/** Writes beside the file and renames, so that a reader or a crash never meets half of it. */
export function writeAtomically(path: string, text: string, noun: string): void {
  let temporary: string | undefined;
  try {
    const descriptor = openDescriptorOf(path);
    // A rename would put a plain file in place of a named pipe, or of the log that stdout goes to.
    if (descriptor !== undefined) writeFully(descriptor, text);
    else if (exists(path) && !statSync(path).isFile()) writeFileSync(path, text);
    else {
      mkdirSync(dirname(path), { recursive: true });
      const target = exists(path) ? realpathSync(path) : path;
      removeLeftovers(target);
      temporary = `${target}.${process.pid}.tmp`;
      writeFileSync(temporary, text);
      if (exists(target)) chmodSync(temporary, statSync(target).mode);
      renameWithRetries(temporary, target);
    }
  } catch (error) {
    if (temporary !== undefined && exists(temporary)) rmSync(temporary);
    throw refusal(`cannot write the ${noun} ${path}`, reasonOf(error), 'Choose a file that this process may write.');
  }
}

/** For a run that may end before it writes this file. A link stays, and is left empty. */
export function clearEarlier(path: string | undefined): void {
  attempt(`clear ${path}`, () => {
    if (!path || openDescriptorOf(path) !== undefined || !statSync(path, { throwIfNoEntry: false })?.isFile()) return;
    if (lstatSync(path).isSymbolicLink()) truncateSync(path);
    else rmSync(path);
  });
}

/** What a writer has left that was killed before its rename. */
function removeLeftovers(target: string): void {
  const pattern = new RegExp(`^${escapeRegExp(basename(target))}\\.(\\d+)\\.tmp$`);
  for (const name of attempt('look for leftovers', () => readdirSync(dirname(target))) ?? []) {
    const pid = Number(pattern.exec(name)?.[1]);
    if (pid > 0 && !isRunning(pid)) attempt(`remove ${name}`, () => rmSync(join(dirname(target), name)));
  }
}

/** The descriptor of this process that a path stands for, by its name or by being the same file. */
function openDescriptorOf(path: string): number | undefined {
  const numbered = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (numbered !== undefined) return Number(numbered);
  const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
  if (stats === undefined || stats.ino === 0n) return undefined;
  return [1, 2].find((descriptor) => isSameFile(stats, streamStats(descriptor)));
}

/** Windows refuses while an editor or a virus scanner has the target open. */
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
